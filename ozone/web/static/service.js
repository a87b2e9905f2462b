// Calls to the service. An answer with the status "error" is thrown.

const given = new URLSearchParams(location.hash.slice(1)).get("token");
if (given) {
  sessionStorage.token = given;
  history.replaceState(null, "", location.pathname);
}

async function respond(path, body, terms, signal) {
  const pairs = Object.entries(terms).flatMap(([name, value]) => [value ?? []].flat().map((each) => [name, each]));
  const response = await fetch(`${path}?${new URLSearchParams(pairs)}`, {
    method: body === undefined ? "GET" : "POST",
    headers: sessionStorage.token ? { authorization: `Bearer ${sessionStorage.token}` } : {},
    body: body === undefined || body instanceof Blob || typeof body === "string" ? body : JSON.stringify(body),
    signal,
  }).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The server does not answer. Your plan is kept in this browser.");
  });
  if (response.status === 401) throw new Error("This server needs its token. Add #token=TOKEN to the address, and reload.");
  return response;
}

function checked(answer) {
  if (["error", "fault", "unknown"].includes(answer.status)) throw new Error(answer.message.replace(/^the (plan|event): /, ""));
  return answer;
}

export async function ask(path, body, terms = {}) {
  return checked(await (await respond(path, body, terms)).json());
}

export async function* follow(path, body, terms, signal) {
  const reader = (await respond(path, body, terms, signal)).body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part; !(part = await reader.read()).done; ) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    for (const line of lines) yield checked(JSON.parse(line));
  }
  if (rest) yield checked(JSON.parse(rest));
}
