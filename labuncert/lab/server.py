"""The production web server: gunicorn, or waitress on systems that cannot fork it safely."""

import gc
import socket
import sys
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.template.loader import get_template
from django.urls import reverse
from django.utils import translation

THREADS = 4


def try_address(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:  # without the address, which the caller's message gives
        raise OSError(error.errno, (error.strerror or "").partition(" (")[0]) from error


def run(host: str, port: int, *, on_ready: Callable[[], None]) -> None:
    application = get_wsgi_application()
    _warm_up()
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    serve = _run_gunicorn if find_spec("gunicorn") else _run_waitress
    serve(application, address, on_ready)


def _warm_up() -> None:
    """Do once, before the workers are forked, what would slow the first request of each."""
    for language, _ in settings.LANGUAGES:
        with translation.override(language):
            reverse("lab:sign-in")
    get_template("base.html")
    _call_each_app("warm_up")
    connections.close_all()  # a connection must never be shared by two processes
    gc.collect()
    gc.freeze()  # the collector would otherwise copy the shared memory into every worker
    # A preview that shares a worker with long work waits this long after each of its queries.
    sys.setswitchinterval(0.001)


def _call_each_app(hook: str) -> None:
    for config in apps.get_app_configs():
        if method := getattr(config, hook, None):
            method()


def _run_gunicorn(application: Any, address: str, on_ready: Callable[[], None]) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": address,
        "workers": settings.WORKERS,
        # Threads, because a browser's idle connection would hold a plain worker.
        "worker_class": "gthread",
        "threads": THREADS,
        "timeout": 120,
        "loglevel": "warning",
        "control_socket_disable": True,
        "post_worker_init": lambda _: _call_each_app("start_worker"),
        "when_ready": lambda _: on_ready(),
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return application

    Server().run()


def _run_waitress(application: Any, address: str, on_ready: Callable[[], None]) -> None:
    from waitress.server import create_server

    server = create_server(
        application,
        listen=address,
        threads=settings.WORKERS * THREADS,
        clear_untrusted_proxy_headers=False,  # our settings decide which of them to believe
    )
    on_ready()
    server.run()
