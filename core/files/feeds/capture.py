"""The UDP datagrams in a pcap or pcapng file.

A day has hundreds of millions of packets, so only the few fields that lead to the payload are read.
"""

import struct
from collections.abc import Iterator
from typing import IO, TypeAlias

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.files.feeds.source import Source

# A link type and the bytes that were captured.
_Frame: TypeAlias = tuple[int, bytes]

# By a file's first bytes, the byte order. Times in microseconds and in nanoseconds differ only there.
_PCAP = {b"\xd4\xc3\xb2\xa1": "<", b"\x4d\x3c\xb2\xa1": "<", b"\xa1\xb2\xc3\xd4": ">", b"\xa1\xb2\x3c\x4d": ">"}
_PCAPNG = b"\n\r\r\n"
_PCAPNG_ORDERS = {b"\x4d\x3c\x2b\x1a": "<", b"\x1a\x2b\x3c\x4d": ">"}
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _PACKET = 1, 2, 3, 6
_LONGEST_RECORD = 1 << 24

# By link type, where its EtherType is and where its header ends: Ethernet, then Linux cooked captures 1 and 2.
_TYPED_LINKS = {1: (12, 14), 113: (14, 16), 276: (0, 20)}
# By link type, where the IP header starts: loopback, then raw IP.
_BARE_LINKS = {0: 4, 108: 4, 12: 0, 101: 0, 228: 0, 229: 0}
_VLAN_TAGS = frozenset({b"\x81\x00", b"\x88\xa8", b"\x91\x00"})
_IP = frozenset({b"\x08\x00", b"\x86\xdd"})
_TCP, _UDP = 6, 17
_IPV4 = struct.Struct(">6xHxB")
_UDP_HEADER = struct.Struct(">2xHH2x")
_FRAGMENT_OFFSET = 0x1FFF


def capture_kind(start: bytes) -> str | None:
    if start[:4] == _PCAPNG and start[8:12] in _PCAPNG_ORDERS:
        return "pcapng"
    return "pcap" if start[:4] in _PCAP else None


class Capture:
    """Gives each datagram's port and payload, and whether the capture kept all of it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._packets = self._tcp_packets = 0
        self._unknown_link: int | None = None

    def datagrams(self) -> Iterator[tuple[int, bytes, bool]]:
        stream = self._source.stream()
        magic = stream.read(4)
        for link, frame in self._pcapng(stream) if magic == _PCAPNG else self._pcap(stream, _PCAP[magic]):
            self._packets += 1
            try:
                at = self._udp_start(link, frame)
                if at is not None:
                    port, size = _UDP_HEADER.unpack_from(frame, at)
                    # The length leaves out padding, and the trailers that timing hardware adds.
                    yield port, frame[at + _UDP_HEADER.size : at + size], at + size <= len(frame)
            except (IndexError, struct.error):
                self._source.skip("packet", "cut off before the data")

    def why_no_feed(self) -> InputError:
        """The error for a capture in which no feed was found."""
        if self._unknown_link is not None:
            return InputError(
                f"it is a capture of link type {self._unknown_link}, which crosslens does not read. "
                "It reads Ethernet, Linux cooked, loopback and raw IP captures."
            )
        if self._tcp_packets * 2 > self._packets:
            return InputError(
                "it is a capture of TCP, as SoupBinTCP is, and crosslens reads only MoldUDP64 from a capture. "
                "Use a capture of the multicast feed, or save the ITCH messages, each after its two-byte length."
            )
        lack = f"it is a capture of {counted(self._packets, 'packet')}, with no ITCH 5.0 or NOIView in MoldUDP64."
        return InputError(" ".join((lack, *self._source.warnings)))

    def _udp_start(self, link: int, frame: bytes) -> int | None:
        if link in _TYPED_LINKS:
            type_at, at = _TYPED_LINKS[link]
            while (ether_type := frame[type_at : type_at + 2]) in _VLAN_TAGS:
                type_at, at = at + 2, at + 4
            is_ip = ether_type in _IP
        elif link in _BARE_LINKS:
            at, is_ip = _BARE_LINKS[link], True
        else:
            self._unknown_link = link
            self._source.skip("packet", f"of link type {link}")
            return None
        protocol = fragment = size = 0
        if is_ip and frame[at] >> 4 == 4:
            (fragment, protocol), size = _IPV4.unpack_from(frame, at), 4 * (frame[at] & 15)
        elif is_ip and frame[at] >> 4 == 6:
            protocol, size = frame[at + 6], 40
        if protocol == _UDP and not fragment & _FRAGMENT_OFFSET:
            return at + size
        self._tcp_packets += protocol == _TCP
        self._source.skip("packet", "holding a later fragment of a datagram" if protocol == _UDP else "other than UDP")
        return None

    def _pcap(self, stream: IO[bytes], order: str) -> Iterator[_Frame]:
        if len(header := stream.read(20)) < 20:
            return self._cut_short()
        # The upper bits tell of checksums.
        link, record = struct.unpack_from(order + "I", header, 16)[0] & 0xFFFF, struct.Struct(order + "8xI4x")
        while header := stream.read(record.size):
            size = record.unpack(header)[0] if len(header) == record.size else _LONGEST_RECORD
            if size >= _LONGEST_RECORD or len(frame := stream.read(size)) < size:
                return self._cut_short()
            yield link, frame
        return None

    def _pcapng(self, stream: IO[bytes]) -> Iterator[_Frame]:
        order, links = "<", list[int]()
        # The shortest block is its type and its length twice.
        head = _PCAPNG + stream.read(8)
        try:
            while head:
                if head.startswith(_PCAPNG):
                    order, links = _PCAPNG_ORDERS[head[8:]], []
                kind, size = struct.unpack_from(order + "II", head)
                block = head + stream.read(size - 12) if 12 <= size < _LONGEST_RECORD else b""
                if not block or len(block) < size or block[-4:] != head[4:8]:
                    return self._cut_short()
                if kind in (_PACKET, _OLD_PACKET):
                    layout = "8xI8xI" if kind == _PACKET else "8xH10xI"
                    interface, kept = struct.unpack_from(order + layout, block)
                    yield links[interface], block[28 : min(28 + kept, size - 4)]
                elif kind == _SIMPLE_PACKET:
                    yield links[0], block[12:-4]
                elif kind == _INTERFACE:
                    links.append(struct.unpack_from(order + "8xH", block)[0])
                head = stream.read(12)
        except (LookupError, struct.error):
            self._cut_short()
        return None

    def _cut_short(self) -> None:
        self._source.cut_short(f"after {counted(self._packets, 'packet')}")
