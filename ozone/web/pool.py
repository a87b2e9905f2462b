"""Worker processes. One that is late, dead or no longer wanted is killed and replaced."""

import asyncio
import multiprocessing
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, suppress
from typing import Any

from ozone.web.worker import Reply, work


class Overload(Exception):
    pass


class Worker:
    def __init__(self, memory: int) -> None:
        context: Any = multiprocessing.get_context("spawn")  # a fork would copy the server's locks
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=work, args=(theirs, memory), daemon=True)
        self.process.start()
        theirs.close()

    def ask(self, job: Any) -> Reply:
        if job is not None:
            self.pipe.send(job)
        reply: Reply = self.pipe.recv()
        return reply


class Pool:
    """Searches leave one worker free, and wait in a queue of their own."""

    def __init__(self, size: int, queue: int, seconds: float, memory: int) -> None:
        self.size, self.queue, self.seconds, self.memory = size, queue, seconds, memory
        self.idle: list[Worker] = []  # the last used at the end, for it may hold the same plan
        self.busy: set[Worker] = set()
        self._free, self._for_searches = asyncio.Semaphore(size), asyncio.Semaphore(size - 1)
        self._waiting = {True: 0, False: 0}
        self._threads = ThreadPoolExecutor(2 * size)

    def start(self) -> None:
        self.idle = [Worker(self.memory) for _ in range(self.size)]

    def stop(self) -> None:
        for worker in (*self.idle, *self.busy):
            worker.process.kill()

    async def replies(self, job: Any, is_search: bool) -> AsyncIterator[Reply]:
        """Any progress, and then the answer. Cancelling it ends the work."""
        async with AsyncExitStack() as turns:
            await self._wait(turns, is_search)
            worker, is_sound = self._take(), False
            ends_at = asyncio.get_running_loop().time() + self.seconds
            try:
                while not is_sound:
                    asking = asyncio.wrap_future(self._threads.submit(worker.ask, job))
                    async with asyncio.timeout_at(ends_at):
                        reply, job = await asking, None
                    is_sound = reply.is_last
                    yield reply
            except TimeoutError:
                yield Reply.saying(
                    "unknown", f"there was no answer within the limit of {self.seconds:g} s"
                )
            except (EOFError, OSError):
                yield Reply.saying("unknown", "its worker died, perhaps for lack of memory")
            finally:
                self._give_back(worker, is_sound)

    async def _wait(self, turns: AsyncExitStack, is_search: bool) -> None:
        gates = [self._for_searches] * is_search + [self._free]
        if any(each.locked() for each in gates) and self._waiting[is_search] >= self.queue:
            raise Overload
        self._waiting[is_search] += 1
        try:
            for gate in gates:
                await turns.enter_async_context(gate)
        finally:
            self._waiting[is_search] -= 1

    def _take(self) -> Worker:
        worker = self.idle.pop()
        self.busy.add(worker := worker if worker.process.is_alive() else Worker(self.memory))
        return worker

    def _give_back(self, worker: Worker, is_sound: bool) -> None:
        self.busy.remove(worker)
        if is_sound:
            self.idle.append(worker)
            return
        with suppress(OSError):
            worker.process.kill()
        self.idle.insert(0, Worker(self.memory))
