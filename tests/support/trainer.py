"""A trainer's end of a real class server on loopback."""

from crosslens.core.teaching.classroom.control import HostProcess, Listening, Refused


class Trainer:
    def __init__(self, folder):
        self._host = HostProcess("127.0.0.1", 0, folder)
        self.send, self.stop = self._host.send, self._host.stop
        listening = self.wait_for(Listening)
        self.url, self.code = listening.url, listening.code

    def wait_for(self, kind, matches=lambda notice: True):
        while True:
            notice = self._host.receive(60)
            assert notice is not None and not isinstance(notice, Refused), notice
            if isinstance(notice, kind) and matches(notice):
                return notice
