// The work in this browser. IndexedDB, since a plan with its history outgrows localStorage.

const done = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

const opening = indexedDB.open("ozone");
opening.onupgradeneeded = () => opening.result.createObjectStore("work");
const database = done(opening);
const store = async (mode) => (await database).transaction("work", mode).objectStore("work");

export const recall = async (key) => done((await store("readonly")).get(key));

export async function keep(key, value) {
  const work = await store("readwrite"), request = work.put(value, key);
  work.transaction.commit();
  await done(request);
}
