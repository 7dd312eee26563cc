"""This computer's network adapters, with the one that a class is likeliest to reach first."""

import re
from dataclasses import dataclass
from enum import IntEnum

from PySide6.QtNetwork import QAbstractSocket, QNetworkInterface

_Type, _Flag = QNetworkInterface.InterfaceType, QNetworkInterface.InterfaceFlag
# Many VPNs and virtual switches report themselves as Ethernet, so the name counts too.
_VIRTUAL = re.compile(
    r"^(u?tun|tap|wg|ppp|zt|br-|bridge|virbr|veth|docker|vmnet|vboxnet|lx[cd]|cni|podman|awdl|llw)"
    r"|vpn|virtual|vmware|hyper-v|wsl|tailscale|zerotier|wireguard|nordlynx|anyconnect|pangp|forti|hamachi|warp",
    re.IGNORECASE,
)


class Reach(IntEnum):
    """The kinds of adapter, in the order in which they are offered. A VPN is never first, as loopback precedes it."""

    WIFI = 0
    WIRED = 1
    THIS_COMPUTER = 2
    VIRTUAL = 3


_WORDS = {
    Reach.WIFI: "Wi-Fi",
    Reach.WIRED: "Wired",
    Reach.THIS_COMPUTER: "This computer only",
    Reach.VIRTUAL: "VPN or virtual",
}


@dataclass(frozen=True, order=True)
class Adapter:
    """One IPv4 address of one adapter."""

    reach: Reach
    name: str
    address: str

    def __str__(self) -> str:
        return f"{_WORDS[self.reach]}: {self.address} ({self.name})"


def reach_of(name: str, kind: QNetworkInterface.InterfaceType, *, point_to_point: bool = False) -> Reach:
    if kind is _Type.Loopback:
        return Reach.THIS_COMPUTER
    if point_to_point or kind not in (_Type.Wifi, _Type.Ethernet) or _VIRTUAL.search(name):
        return Reach.VIRTUAL
    return Reach.WIFI if kind is _Type.Wifi else Reach.WIRED


def adapters() -> list[Adapter]:
    """The adapters that are up and have an address. Listing them opens no port."""
    found = [
        Adapter(
            reach_of(each.humanReadableName(), each.type(), point_to_point=bool(each.flags() & _Flag.IsPointToPoint)),
            each.humanReadableName(),
            entry.ip().toString(),
        )
        for each in QNetworkInterface.allInterfaces()
        if each.flags() & _Flag.IsUp and each.flags() & _Flag.IsRunning
        for entry in each.addressEntries()
        if entry.ip().protocol() is QAbstractSocket.NetworkLayerProtocol.IPv4Protocol and not entry.ip().isLinkLocal()
    ]
    has_loopback = any(each.reach is Reach.THIS_COMPUTER for each in found)
    return sorted(found if has_loopback else [*found, Adapter(Reach.THIS_COMPUTER, "loopback", "127.0.0.1")])
