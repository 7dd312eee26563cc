"""Checks of the larger jobs: a class's server, which is a process of its own, and a basket."""

import asyncio
import re
from pathlib import Path
from urllib.parse import urljoin

from crosslens.core.doctor import samples
from crosslens.core.doctor.examination import Check, CheckError, expect
from crosslens.core.teaching.classroom.control import HostProcess, Listening, Refused
from crosslens.core.whatif.basket_files import basket_of_files

BLOCKED = "Security software may be stopping crosslens from starting a second copy of itself. Allow it there."

_BASKET = ("AA", "BB")
_LINK = re.compile(r"""(?:src=|href=|from |import )"([\w./-]+\.\w+)\"""")


def _class_server(folder: Path) -> str:
    host = HostProcess("127.0.0.1", 0, folder)
    try:
        notice = host.receive()
        while not isinstance(notice, Listening):
            if notice is None or isinstance(notice, Refused):
                raise CheckError(notice.message if notice else "The server stopped as it started.")
            notice = host.receive()
        files = asyncio.run(visit(notice))
    finally:
        host.stop()
    return f"Fetched the page's {files} files and took a seat, on this computer. Try a phone too."


async def visit(server: Listening) -> int:
    """Load the page with all that it links to, and join, as a phone would. Returns the number of files."""
    import aiohttp

    async with aiohttp.ClientSession(raise_for_status=True) as session:
        urls = [server.url]
        for url in urls:
            async with session.get(url) as response:
                links = {urljoin(url, link) for link in _LINK.findall(await response.text())}
            urls += [link for link in links if link not in urls and link.startswith(server.url)]
        async with session.ws_connect(server.url + "ws") as socket:
            await socket.send_json({"type": "join", "code": server.code, "name": "Doctor"})
            expect("The answer to joining", (await socket.receive_json())["type"], "seat")
    return len(urls)


def _basket(folder: Path) -> str:
    (orders := folder / "orders.csv").write_bytes(samples.order_csv(_BASKET))
    (market := folder / "market.csv").write_bytes(samples.indicator_csv(_BASKET))
    basket = basket_of_files(orders, market, samples.AT)
    expect("The list of names priced", tuple(name.symbol for name in basket.names), _BASKET)
    return f"Priced {len(_BASKET)} names."


PROCESS_CHECKS = (
    Check("class_server", "Class server", _class_server, "Allow crosslens in the firewall and any security software."),
    Check("basket", "Baskets", _basket, "Install crosslens again."),
)
