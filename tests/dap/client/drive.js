// Usage: node drive.js LDBG
// If LDBG_DAP_SCHEMA names the protocol's schema, every message from the adapter is checked against it.
"use strict";

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { DebugClient } = require("@vscode/debugadapter-testsupport");
const Ajv = require("ajv-draft-04");

const HANG_MILLISECONDS = 60_000;
const THREAD = { threadId: 1 };
const sample = (name) => path.resolve(__dirname, "../../../samples", name);

function schemaCheck(file) {
  if (!file) return () => [];
  const ajv = new Ajv({ strict: false, validateFormats: false });
  ajv.addSchema(JSON.parse(fs.readFileSync(file, "utf8")), "dap");
  const capital = (word) => word[0].toUpperCase() + word.slice(1);
  return (message) => {
    const name = capital(message.event ?? (message.success ? message.command : "error")) + capital(message.type);
    return ajv.validate(`dap#/definitions/${name}`, message) ? [] : [`${name}: ${ajv.errorsText()}`];
  };
}

class Client extends DebugClient {
  received = [];
  defaultTimeout = HANG_MILLISECONDS;

  dispatch(body) {
    this.received.push(JSON.parse(body));
    super.dispatch(body);
  }

  output(category) {
    const events = this.received.filter((each) => each.event === "output" && each.body.category === category);
    return events.map((each) => each.body.output).join("");
  }

  async rows(scopeName) {
    const frameId = (await this.stackTraceRequest(THREAD)).body.stackFrames[0].id;
    const scope = (await this.scopesRequest({ frameId })).body.scopes.find((each) => each.name === scopeName);
    const { variables } = (await this.variablesRequest({ variablesReference: scope.variablesReference })).body;
    return Object.fromEntries(variables.map((each) => [each.name, each.value]));
  }

  async move(command, reason, location) {
    await Promise.all([this.assertStoppedLocation(reason, location), this.send(command, THREAD)]);
  }

  async runToExit(program) {
    await this.setBreakpointsRequest({ source: { path: program }, breakpoints: [] });
    const ending = [this.waitForEvent("exited"), this.waitForEvent("terminated")];
    const [exited] = await Promise.all([...ending, this.continueRequest(THREAD)]);
    assert.equal(exited.body.exitCode, 0);
  }
}

const scenarios = {
  async "LODA: breakpoint, variables, step back, exit"(client) {
    const program = sample("A000217.asm");
    await client.hitBreakpoint({ program, n: 4 }, { path: program, line: 6 });
    assert.deepEqual(await client.rows("Memory"), { $0: "4", $1: "4" });
    await client.move("continue", "breakpoint", { line: 6 });
    assert.deepEqual(await client.rows("Memory"), { $0: "3", $1: "7" });
    await client.move("stepBack", "step", { line: 5 });
    assert.deepEqual(await client.rows("Memory"), { $0: "3", $1: "4" });
    await client.move("reverseContinue", "breakpoint", { line: 6 });
    assert.deepEqual(await client.rows("Memory"), { $0: "4", $1: "4" });
    await client.runToExit(program);
    assert.match(client.output("console"), /a\(4\) = 10\b/);
  },

  async "Wordy: breakpoint, variables, step back, exit"(client) {
    const program = sample("countdown.wordy");
    await client.hitBreakpoint({ program }, { path: program, line: 11, column: 3 });
    assert.deepEqual(await client.rows("Variables"), { $0: "4" });
    await client.move("stepBack", "step", { line: 10, column: 41 });
    assert.deepEqual(await client.rows("Variables"), { $0: "5" });
    await client.runToExit(program);
    assert.equal(client.output("stdout"), "5\n4\n3\n2\n1\n");
  },
};

async function main(ldbg) {
  const problemsOf = schemaCheck(process.env.LDBG_DAP_SCHEMA);
  let [passed, failed] = [0, 0];
  for (const [name, scenario] of Object.entries(scenarios)) {
    const client = new Client(ldbg, "dap", "ldbg");
    let timer;
    const hang = new Promise((_, reject) => {
      timer = setTimeout(reject, HANG_MILLISECONDS, new Error("the adapter does not answer"));
      // Such as a broken pipe, if the adapter dies.
      process.on("uncaughtException", reject);
    });
    try {
      await Promise.race([hang, client.start().then(() => scenario(client)).then(() => client.stop())]);
      assert.ok(client.received.length > 0);
      assert.deepEqual(client.received.flatMap(problemsOf), []);
      console.log(`ok ${name}`);
      passed += 1;
    } catch (error) {
      console.log(`FAILED ${name}\n${error.stack}`);
      failed += 1;
    }
    clearTimeout(timer);
  }
  console.log(`${passed} passed, ${failed} failed`);
  return failed ? 1 : 0;
}

if (process.argv.length !== 3) {
  console.error("usage: node drive.js LDBG");
  process.exit(2);
}
main(process.argv[2]).then(process.exit);
