const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {import("vscode-languageclient/node").LanguageClient | undefined} */
let client;

/** @param {import("vscode").ExtensionContext} context */
exports.activate = async (context) => {
  /** @type {string[]} */
  const [command, ...args] = workspace.getConfiguration("lamina").get(
    "command",
  );
  const models = workspace.createFileSystemWatcher("**/*.mat");
  context.subscriptions.push(models);
  // On Windows, npm installs a command as a batch file, which needs a shell.
  const shell = require("node:process").platform === "win32" &&
    !command.endsWith(".exe");
  client = new LanguageClient(
    "lamina",
    "Lamina",
    { command, args: [...args, "lsp"], options: { shell } },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({
        scheme,
        language: "lamina",
      })),
      synchronize: { fileEvents: models },
    },
  );
  await client.start();
};

exports.deactivate = () => client?.stop();
