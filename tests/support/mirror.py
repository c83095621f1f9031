"""A web server on loopback that gives the answers a test has set up."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


def answer(body=b"", status=200, **headers):
    """A whole answer, unless a header says otherwise. A header that is None is left out."""
    body = body if isinstance(body, bytes) else body.replace(" / ", "\n").encode() + b"\n"

    def send(handler):
        handler.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                handler.send_header(name.replace("_", "-"), str(value))
        handler.end_headers()
        handler.wfile.write(body)

    return send


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answers = self.server.answers.get(self.path) or [answer("404: Not Found", 404)]
        with suppress(ConnectionError):
            (answers.pop(0) if len(answers) > 1 else answers[0])(self)

    def log_message(self, *_):
        pass


class Mirror(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.answers = {}
        self.asked = []
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def serve(self, path, *answers):
        """The answers come in turn, and the last one from then on. Text stands for a whole answer."""
        self.answers[path] = [each if callable(each) else answer(each) for each in answers]

    def program(self, number, *answers):
        self.serve(f"/programs/oeis/{number // 1000:03d}/A{number:06d}.asm", *answers)

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()
