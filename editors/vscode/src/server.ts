// One run of `vertigo lsp`, with the settings as they were when it started.

import { homedir } from "node:os";
import { isAbsolute, resolve } from "node:path";

import * as vscode from "vscode";
import {
  CloseAction,
  ErrorAction,
  type ErrorHandler,
  LanguageClient,
} from "vscode-languageclient/node";

import { type Surroundings, candidates, isExecutable, notFoundMessage } from "./executable";

const languages = ["vertigo", "vortex", "rotawheel", "mangle"];
const watchedFiles = "**/*.{vtgo,vvm,whl,mangle,py}";

// Trying again would not help an executable that has never answered.
const giveUpQuietly: ErrorHandler = {
  error: () => ({ action: ErrorAction.Continue, handled: true }),
  closed: () => ({ action: CloseAction.DoNotRestart, handled: true }),
};

export interface Server {
  stop(): Promise<void>;
}

/** Gives nothing if there is no executable, having told the user. */
export function startServer(log: vscode.LogOutputChannel): Server | undefined {
  const settings = vscode.workspace.getConfiguration("vertigo");
  const command = findExecutable(settings.get<string | null>("path") ?? "");
  if (command === undefined) {
    return undefined;
  }
  const libraryDirs = settings.get<string[] | null>("libraryDirs") ?? [];
  const watchers = [watchedFiles, ...patternsOutsideWorkspace(libraryDirs)].map((pattern) =>
    vscode.workspace.createFileSystemWatcher(pattern),
  );
  let errorHandler = giveUpQuietly;
  const client = new LanguageClient(
    "vertigo",
    "Vertigo",
    // Without the option, `lsp` could be taken for a script in the workspace.
    { command, args: ["lsp", "--stdio"] },
    {
      documentSelector: languages.flatMap((language) => [
        { language, scheme: "file" },
        { language, scheme: "untitled" },
      ]),
      initializationOptions: { dialect: settings.get("dialect", null), libraryDirs },
      synchronize: { fileEvents: watchers },
      outputChannel: log,
      initializationFailedHandler: () => false,
      errorHandler: {
        error: (...details) => errorHandler.error(...details),
        closed: () => errorHandler.closed(),
      },
    },
  );
  log.info(`Starting ${command}`);
  const started = client.start().then(
    () => {
      errorHandler = client.createDefaultErrorHandler();
    },
    () => {
      const advice = "It may be too old to have one. The Output panel has what it printed.";
      void offerSettings(`${command} did not start as a language server. ${advice}`);
    },
  );
  return {
    async stop() {
      vscode.Disposable.from(...watchers).dispose();
      // A client refuses to stop while it starts, and a wrong executable may never answer.
      await Promise.race([started, new Promise((wake) => setTimeout(wake, 2000))]);
      await client.dispose().catch((error: unknown) => {
        log.warn("The server did not stop cleanly.", error);
      });
    },
  };
}

function findExecutable(setting: string): string | undefined {
  const surroundings: Surroundings = {
    isWindows: process.platform === "win32",
    searchPath: process.env.PATH ?? "",
    home: homedir(),
    trustedFolder: vscode.workspace.isTrusted ? workspaceFolders()[0] : undefined,
  };
  const found = candidates(setting, surroundings).find(isExecutable);
  if (found === undefined) {
    void offerSettings(notFoundMessage(setting, surroundings));
  }
  return found;
}

async function offerSettings(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "vertigo.path");
  }
}

function workspaceFolders(): string[] {
  const uris = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri);
  return uris.filter((uri) => uri.scheme === "file").map((uri) => uri.fsPath);
}

/** A plain pattern is only watched for within the workspace. */
function patternsOutsideWorkspace(libraryDirs: string[]): vscode.RelativePattern[] {
  const absolute = (folder: string) =>
    isAbsolute(folder) ? [folder] : workspaceFolders().map((root) => resolve(root, folder));
  return libraryDirs
    .flatMap(absolute)
    .map((folder) => vscode.Uri.file(folder))
    .filter((uri) => vscode.workspace.getWorkspaceFolder(uri) === undefined)
    .map((uri) => new vscode.RelativePattern(uri, watchedFiles));
}
