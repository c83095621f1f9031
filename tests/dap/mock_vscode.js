// Activates the extension under a mock of the `vscode` module, asks it for an adapter, and prints what happened.
// The argument is JSON: the user's `settings`, and the workspace `folder`, if any.
"use strict";

const Module = require("module");
const path = require("path");

const root = path.join(__dirname, "..", "..", "editors", "vscode");
const manifest = require(path.join(root, "package.json"));
const { settings, folder } = JSON.parse(process.argv[2]);
const declared = manifest.contributes.configuration.properties;
const factories = {};
const seen = { shown: [], executed: [] };

const vscode = {
  DebugAdapterExecutable: class {
    constructor(command, args, options) {
      Object.assign(this, { command, args, options });
    }
  },
  commands: { executeCommand: async (...words) => seen.executed.push(words) },
  debug: { registerDebugAdapterDescriptorFactory: (type, factory) => (factories[type] = factory) },
  window: {
    // The user presses the first button.
    showErrorMessage: async (message, button) => {
      seen.shown.push(message);
      return button;
    },
  },
  workspace: { getConfiguration: () => ({ get: (name) => settings[name] ?? declared[name].default }) },
};

const load = Module._load;
Module._load = (name, ...rest) => (name === "vscode" ? vscode : load(name, ...rest));
require(path.join(root, manifest.main)).activate({ subscriptions: [] });

factories[manifest.contributes.debuggers[0].type]
  .createDebugAdapterDescriptor({ workspaceFolder: folder ? { uri: { fsPath: folder } } : undefined })
  .then((adapter) => (seen.adapter = adapter))
  .catch((error) => (seen.error = error.message))
  .then(() => setImmediate(() => console.log(JSON.stringify(seen))));
