"""A page with 1,000 shared stocks, over the same with 10: python -m benchmarks.many_stocks

Two servers, each in a process of its own, take turns to answer one member. The cost is the
server's processor time for a page's layout and all its results, once they are cached.
"""

import logging
import multiprocessing
import os
import tempfile
import time
from multiprocessing.connection import Connection

from mse_app import server
from mse_app.storage import transaction
from mse_app.storage.hosting import StockOwner
from mse_core import importing
from mse_core.catalogue import user_stocks
from mse_core.files import write_whole
from tests.app.belongings import exported
from tests.app.client import Direct

COUNTS, ROUNDS, TARGET = (10, 1000), 15, 1.5
PAGES = ("/", "/explore", "/compare", "/stock", "/advice", "/saved", "/workshop", "/manage")


def fill(count: int) -> str:
    """Invented stocks that another member shares. Gives the id of the first."""
    model, ids = importing.exported_files(exported("Stock 0")), []
    for number in range(count):
        files = {n: part.replace(b"Stock 0", b"Stock %d" % number) for n, part in model.items()}
        ids.append(importing.id_of(files))
        for name, content in files.items():
            write_whole(user_stocks() / ids[-1] / name, content)
    with transaction() as session:
        session.add_all(StockOwner(stock=each, owner_id="other", is_shared=True) for each in ids)
    return ids[0]


def serve(count: int, pipe: Connection) -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"MSE_HOME": home, "MSE_OPEN": "true", "MSE_LOG": "quiet"}
        logging.disable()
        stock = fill(count)
        server.warm_kernels = lambda stocks: None  # It would run beside what is timed.
        member = Direct(server.create_app())
        while path := pipe.recv():
            start = time.process_time()
            reply = member.draw(path, f"stock={stock}")
            spent = time.process_time() - start
            assert reply["state"] == "done" and "dead-end" not in str(reply["layout"]), path
            pipe.send(spent)


def main() -> None:
    context, pipes = multiprocessing.get_context("spawn"), []
    for count in COUNTS:
        ours, theirs = context.Pipe()
        context.Process(target=serve, args=(count, theirs)).start()
        theirs.close()
        pipes.append(ours)
    for path in PAGES:
        times: list[list[float]] = [[], []]
        for _round in range(ROUNDS):
            for pipe, taken in zip(pipes, times, strict=True):
                pipe.send(path)
                taken.append(pipe.recv())
        few, many = map(min, times)
        print(f"{path:10} {1e3 * few:5.1f} ms, then {1e3 * many:5.1f} ms: {many / few:.2f} times")
    print(f"Target: at most {TARGET} times")
    for pipe in pipes:
        pipe.send("")


if __name__ == "__main__":
    main()
