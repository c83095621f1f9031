// Starts `ldbg dap` with the command that the user named. It is tried first, because VS Code says nothing when an
// adapter's command is missing.
"use strict";

const { execFile } = require("child_process");
const os = require("os");
const path = require("path");
const vscode = require("vscode");

const SETTING = "ldbg.command";
const OPEN_SETTINGS = "Open Settings";
const TRIAL_SECONDS = 30;

/** VS Code expands no variables in settings, and no shell sees the command. */
function expand(word, folder) {
  const home = word.replace(/^(~(?=[\\/])|\$\{userHome\})/, () => os.homedir());
  return folder ? home.replaceAll("${workspaceFolder}", () => folder) : home;
}

/** The program and its first arguments. */
function commandWords(workspaceFolder, folder) {
  const given = vscode.workspace.getConfiguration(undefined, workspaceFolder?.uri).get(SETTING) || "ldbg";
  const words = Array.isArray(given) ? given : [given];
  if (!words[0] || !words.every((word) => typeof word === "string")) {
    throw new Error("Cannot start ldbg: its command must be a string or a list of strings.");
  }
  const [program, ...args] = words.map((word) => expand(word, folder));
  const isPath = path.basename(program) !== program;
  return [isPath && folder ? path.resolve(folder, program) : program, ...args];
}

function cause(error, program, stderr) {
  if (error.code === "ENOENT") {
    return path.basename(program) === program ? "it is not on VS Code's PATH" : "there is no such file";
  }
  if (error.code === "EACCES") return "it is not an executable file";
  if (error.killed) return `it did not answer in ${TRIAL_SECONDS} seconds`;
  const lastLine = stderr.trim().split("\n").pop();
  return lastLine ? `it failed with "${lastLine}"` : `it failed (${error.code ?? error.signal})`;
}

function tryCommand(program, args, options) {
  return new Promise((resolve, reject) => {
    const fail = (why) => reject(new Error(`Cannot start ${[program, ...args].join(" ")}: ${why}.`));
    const done = (error, stdout, stderr) => {
      if (error) fail(cause(error, program, stderr));
      else if (stdout.includes("Debug Adapter Protocol")) resolve();
      else fail("it is not ldbg");
    };
    try {
      const limits = { timeout: TRIAL_SECONDS * 1000, windowsHide: true };
      execFile(program, [...args, "dap", "--help"], { ...options, ...limits }, done).stdin?.end();
    } catch (error) {
      fail(cause(error, program, ""));
    }
  });
}

async function offerSettings(message) {
  if ((await vscode.window.showErrorMessage(message, OPEN_SETTINGS)) === OPEN_SETTINGS) {
    await vscode.commands.executeCommand("workbench.action.openSettings", SETTING);
  }
}

async function createDebugAdapterDescriptor(session) {
  const folder = session.workspaceFolder?.uri.fsPath;
  const options = folder ? { cwd: folder } : {};
  try {
    const [program, ...args] = commandWords(session.workspaceFolder, folder);
    await tryCommand(program, args, options);
    return new vscode.DebugAdapterExecutable(program, [...args, "dap"], options);
  } catch (error) {
    const message = `${error.message} Put the path of ldbg in the setting "${SETTING}".`;
    offerSettings(message);
    throw new Error(message);
  }
}

exports.activate = (context) => {
  const factory = { createDebugAdapterDescriptor };
  context.subscriptions.push(vscode.debug.registerDebugAdapterDescriptorFactory("ldbg", factory));
};
