"""`fst serve` as a process, and plain requests to it."""

import http.client
import json
import signal
import subprocess
import sys
import tempfile
import time
from urllib.parse import urlsplit

FST = (sys.executable, "-P", "-c", "from g2p_fst.cli import main; main()")
PATIENCE = 180


class Running:
    def __init__(self, *arguments, folder, program=FST, environment=None):
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        command = [*program, "serve", *map(str, arguments), "--port", "0", "--no-browser"]
        self.process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=self._errors, text=True
        )
        self.link = self.process.stdout.readline().strip()
        assert self.link.startswith("http://127.0.0.1:"), self.stop()
        self.port, self.token = urlsplit(self.link).port, urlsplit(self.link).query.removeprefix("token=")

    def stop(self):
        """Gives its standard error."""
        self.process.send_signal(signal.SIGTERM)
        self.process.communicate()
        self._errors.seek(0)
        return self._errors.read().decode()

    def request(self, path, body=None, method=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method or ("GET" if body is None else "POST"), path, body, headers)
        response = connection.getresponse()
        response.text = response.read().decode()
        connection.close()
        return response

    def attempt(self, action, **fields):
        response = self.request(f"/api/{action}?token={self.token}", json.dumps(fields))
        return response.status, json.loads(response.text) if response.status in (200, 409, 422) else response.text

    def ask(self, action, **fields):
        status, answer = self.attempt(action, **fields)
        assert status == 200, answer
        return answer

    def until(self, holds):
        deadline = time.monotonic() + PATIENCE
        while not holds(state := self.ask("state")):
            assert time.monotonic() < deadline, state
            time.sleep(0.03)
        return state

    def settled(self):
        return self.until(lambda state: not state["activities"])

    def save(self, name, text):
        self.ask("save", name=name, text=text, version=self.ask("read", name=name)["version"])
        return self.settled()

    def best(self, word):
        return self.ask("pronounce", text=word)["words"][0]["best"][0]["symbols"]
