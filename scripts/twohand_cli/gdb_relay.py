"""Passes packets between gdb and QEMU ("GDB Remote Serial Protocol", in gdb's manual).

Joined directly, the two deadlock over a long answer to `monitor`: QEMU reads none of gdb's
acknowledgements until it has finished, and a socket holds only a few hundred. QEMU does not wait
for them, so they end here.
"""

import re
import select
import socket
from collections.abc import Iterator
from contextlib import suppress

PACKET = re.compile(rb"\$([^#]*)#..", re.DOTALL)
ACKNOWLEDGEMENT, INTERRUPT = b"+", b"\x03"
RESUMING = (b"vCont;", b"c", b"s")


class Link:
    """One end of the protocol."""

    def __init__(self, connection: socket.socket) -> None:
        self.socket = connection
        self.unread = b""

    def send(self, payload: bytes) -> None:
        self.socket.sendall(b"$%s#%02x" % (payload, sum(payload) % 256))

    def fill(self) -> None:
        if not (data := self.socket.recv(1 << 16)):
            raise EOFError
        self.unread += data

    def receive(self) -> bytes:
        while not (match := PACKET.search(self.unread)):
            self.fill()
        self.unread = self.unread[match.end():]
        return match[1]


class Relay:
    def __init__(self, gdb: socket.socket, qemu: socket.socket) -> None:
        self.gdb, self.qemu = Link(gdb), Link(qemu)
        self.interrupted = False  # By Ctrl-C, during the latest run.

    def serve(self) -> None:
        """Answers gdb until either side has gone."""
        with suppress(EOFError, OSError), self.qemu.socket:
            while True:
                packet = self.gdb.receive()
                self.gdb.socket.sendall(ACKNOWLEDGEMENT)
                self.gdb.send(self.answer(packet))

    def answer(self, packet: bytes) -> bytes:
        if packet.startswith(b"D"):
            return b"OK"  # gdb leaves. QEMU would take that as a sign to run on.
        if packet.startswith(RESUMING):
            return self.run(packet)
        if packet.startswith(b"qRcmd,"):
            for output in list(self.monitor_output(packet)):
                self.gdb.send(output)
                self.gdb.fill()  # Its acknowledgement.
            return b"OK"
        return self.ask(packet)

    def ask(self, packet: bytes) -> bytes:
        self.qemu.send(packet)
        return self.qemu.receive()

    def run(self, packet: bytes) -> bytes:
        """Lets the guest run or step. Returns the reason for its stopping."""
        self.interrupted = False
        self.qemu.send(packet)
        while not PACKET.search(self.qemu.unread):
            if INTERRUPT in self.gdb.unread:
                self.gdb.unread, self.interrupted = b"", True
                self.qemu.socket.sendall(INTERRUPT)
            ready = select.select([self.gdb.socket, self.qemu.socket], [], [])[0]
            (self.qemu if self.qemu.socket in ready else self.gdb).fill()
        return self.qemu.receive()

    def monitor_output(self, packet: bytes) -> Iterator[bytes]:
        reply = self.ask(packet)
        while reply.startswith(b"O") and reply != b"OK":
            yield reply
            reply = self.qemu.receive()

    def monitor(self, command: str) -> str:
        pieces = self.monitor_output(b"qRcmd," + command.encode().hex().encode())
        return "".join(bytes.fromhex(piece[1:].decode()).decode() for piece in pieces)
