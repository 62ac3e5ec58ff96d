// Keeps one language server running with the current settings.

import * as vscode from "vscode";

import { type Server, startServer } from "./server";

let server: Server | undefined;
let latestChange = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Vertigo", { log: true });
  const restart = () => replaceServer(() => startServer(log));
  context.subscriptions.push(
    log,
    vscode.commands.registerCommand("vertigo.restartServer", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeWorkspaceFolders(restart),
    vscode.workspace.onDidChangeConfiguration((change) =>
      change.affectsConfiguration("vertigo") ? restart() : undefined,
    ),
  );
  void restart();
}

export function deactivate(): Promise<void> {
  return replaceServer(() => undefined);
}

/** Changes take turns, so that two in quick succession cannot leave two servers running. */
function replaceServer(start: () => Server | undefined): Promise<void> {
  const change = async () => {
    await server?.stop();
    server = undefined;
    server = start();
  };
  latestChange = latestChange.then(change, change);
  return latestChange;
}
