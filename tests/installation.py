"""The program in processes of its own, with its own data, as an administrator runs it."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

ROOT = Path(__file__).parent.parent


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Installation:
    def __init__(self, folder, database_url=""):
        self.folder = folder
        self.data = folder / "data"
        self.program = [sys.executable, str(ROOT / "manage.py")]
        self.environment = {"LABUNCERT_DATA_DIR": str(self.data), "LABUNCERT_WORKERS": "2"}
        self.environment["DATABASE_URL"] = database_url
        self.servers = []

    def start(self, *arguments, **options):
        return subprocess.Popen(
            [*self.program, *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, **self.environment},
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def run(self, *arguments, status=0):
        """What a command printed, once it has ended with the expected status."""
        process = self.start(*arguments, stdout=subprocess.PIPE)
        output, _ = process.communicate(timeout=180)
        assert process.returncode == status, output
        assert "Traceback" not in output, output
        return output

    def serve(self, *arguments, wait=True):
        self.servers.append(Server(self, arguments))
        return self.servers[-1].wait() if wait else self.servers[-1]


class Server:
    def __init__(self, installation, arguments):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = installation.folder / f"server-{self.port}.log"
        with self.log.open("w") as log:
            command = [*(arguments or ["serve"]), "--port", self.port]
            self.process = installation.start(*command, stdout=log, start_new_session=True)

    def wait(self):
        deadline = time.monotonic() + 180
        while "Ctrl+C" not in self.log.read_text():
            assert self.process.poll() is None, self.log.read_text()
            assert time.monotonic() < deadline, self.log.read_text()
            time.sleep(0.1)
        return self

    @property
    def set_up_path(self):
        link = re.search(r"/set-up/\w+/", self.log.read_text())
        return link and link[0]

    def kill(self):
        """As a power cut would: every worker at once, with no chance to tidy up."""
        if self.process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()


class Visitor:
    """Keeps cookies and follows redirects. `open` posts when it is given a form."""

    def __init__(self):
        self.cookies = CookieJar()
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self.cookies))

    def open(self, url, form=None, headers=None):
        if form is not None:
            token = next(cookie.value for cookie in self.cookies if cookie.name == "csrftoken")
            form = urlencode({**form, "csrfmiddlewaretoken": token}, doseq=True).encode()
        try:
            response = self.opener.open(Request(url, form, headers or {}), timeout=120)
        except HTTPError as refusal:
            response = refusal
        with response:
            response.content = response.read()
        return response
