"""An editor for the tests. It talks to a real `ldbg dap`, and checks every message that it receives."""

import json
import os
import subprocess
import sys
from functools import cache
from itertools import count
from pathlib import Path
from threading import Timer

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "samples"
LDBG = [sys.executable, "-m", "debugger"]
HANG_SECONDS = 120

# With n = 7: 343, 34, 3, and a fourth iteration that is rolled back. 15 steps give a(7) = 3.
FIRST_DIGIT = """\
; the first digit of n^3
pow $0,3
lpb $0
  ; remember it
  mov $1,$0
  div $0,10
lpe
mov $0,$1
"""
ENDLESS = "mov $1,1000000000000000\nlpb $1\n  sub $1,1\n  add $2,1\nlpe\n"


@cache
def validator(definition):
    from jsonschema import Draft4Validator

    schema = json.loads(Path(os.environ["LDBG_DAP_SCHEMA"]).read_text(encoding="utf-8"))
    return Draft4Validator({"$ref": f"#/definitions/{definition}", "definitions": schema["definitions"]})


def check_schema(message):
    if os.environ.get("LDBG_DAP_SCHEMA"):
        name = message.get("event") or (message["command"] if message["success"] else "error")
        validator(name[0].upper() + name[1:] + message["type"].capitalize()).validate(message)


class Driver:
    def __init__(self, folder, **abilities):
        self.folder = folder
        pipe = subprocess.PIPE
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        self.process = subprocess.Popen(
            [*LDBG, "dap"], stdin=pipe, stdout=pipe, stderr=pipe, cwd=folder, env=environment
        )
        self.watchdog = Timer(HANG_SECONDS, self.process.kill)
        self.watchdog.start()
        self.received = []
        self.unclaimed = []
        self._seq = count(1)
        self.capabilities = self.ask("initialize", adapterID="ldbg", **abilities)
        self.event("initialized")

    def close(self):
        """Goes away as a crashed editor would. The adapter must leave too, and without complaint."""
        self.process.stdin.close()
        while self._receive():
            pass
        ending = self.process.stderr.read(), self.process.wait()
        self.watchdog.cancel()
        self.process.stdout.close()
        self.process.stderr.close()
        assert ending == (b"", 0)

    # Messages

    def send_bytes(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def send_body(self, body):
        self.send_bytes(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))

    def send(self, command, /, **arguments):
        seq = next(self._seq)
        request = {"seq": seq, "type": "request", "command": command, "arguments": arguments}
        self.send_body(json.dumps(request, ensure_ascii=False).encode())
        return seq

    def _receive(self):
        header = self.process.stdout.readline()
        if not header:
            return False
        assert self.process.stdout.readline() == b"\r\n"
        message = json.loads(self.process.stdout.read(int(header.removeprefix(b"Content-Length: "))))
        self.received.append(message)
        self.unclaimed.append(message)
        assert message["seq"] == len(self.received)
        check_schema(message)
        return True

    def _claim(self, is_wanted):
        while not (found := next(filter(is_wanted, self.unclaimed), None)):
            assert self._receive(), f"the adapter has gone, leaving {self.unclaimed}"
        self.unclaimed.remove(found)
        return found

    def response(self, seq):
        return self._claim(lambda message: message.get("request_seq") == seq)

    def event(self, name):
        return self._claim(lambda message: message.get("event") == name).get("body")

    def ask(self, command, /, **arguments):
        response = self.response(self.send(command, **arguments))
        assert response["success"], response["message"]
        return response.get("body")

    def refusal(self, command, /, **arguments):
        response = self.response(self.send(command, **arguments))
        assert not response["success"]
        return response["message"]

    def events(self, name):
        return [message.get("body") for message in self.received if message.get("event") == name]

    def output(self, category):
        return "".join(body["output"] for body in self.events("output") if body["category"] == category)

    # What users do

    def write(self, name, text):
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return str(path)

    def launch(self, program, text=None, **options):
        self.program = str(program) if text is None else self.write(program, text)
        self.ask("launch", program=self.program, **options)

    def enter(self, program, text=None, **options):
        self.launch(program, text, stopOnEntry=True, **options)
        assert self.start()["reason"] == "entry"

    def start(self):
        self.ask("configurationDone")
        return self.halt()

    def move(self, command):
        self.ask(command, threadId=1)
        return self.halt()

    def halt(self):
        """The body of the next `stopped` or `exited`."""
        message = self._claim(lambda message: message.get("event") in ("stopped", "exited"))
        if message["event"] == "exited":
            self.event("terminated")
        return message["body"]

    def break_at(self, *points, source=None):
        points = [{"line": point} if isinstance(point, int) else point for point in points]
        source = source or {"path": self.program}
        return self.ask("setBreakpoints", source=source, breakpoints=points)["breakpoints"]

    def frames(self):
        return self.ask("stackTrace", threadId=1)["stackFrames"]

    def line(self):
        return self.frames()[0]["line"]

    def scope(self, name, frame=0):
        scopes = self.ask("scopes", frameId=self.frames()[frame]["id"])["scopes"]
        return next(scope for scope in scopes if scope["name"] == name)

    def rows(self, name, frame=0):
        reference = self.scope(name, frame)["variablesReference"]
        rows = self.ask("variables", variablesReference=reference)["variables"]
        return {row["name"]: row["value"] for row in rows}

    def value(self, expression, **arguments):
        return int(self.ask("evaluate", expression=expression, context="watch", **arguments)["result"])

    def console(self, text):
        return self.ask("evaluate", expression=text, context="repl")["result"]

    def send_console(self, text):
        return self.send("evaluate", expression=text, context="repl")
