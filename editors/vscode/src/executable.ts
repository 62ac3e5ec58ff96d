// Finds the `vertigo` to run. Leaving that to `spawn` would, on Windows, try the workspace first,
// where a stranger's project could have put a `vertigo.exe`.

import { accessSync, constants, statSync } from "node:fs";
import { posix, win32 } from "node:path";

export interface Surroundings {
  isWindows: boolean;
  /** The variable `PATH`. */
  searchPath: string;
  home: string;
  /** Where a relative path starts. Without this, one leads nowhere. */
  trustedFolder: string | undefined;
}

/** The absolute paths that the setting `vertigo.path` may stand for, the best first. */
export function candidates(setting: string, surroundings: Surroundings): string[] {
  const { isWindows, searchPath, home, trustedFolder } = surroundings;
  const path = isWindows ? win32 : posix;
  const asExecutable = (file: string) =>
    isWindows && !/\.exe$/i.test(file) ? `${file}.exe` : file;
  const wanted = unquoted(setting).replace(/^~(?=[/\\]|$)/, () => home) || "vertigo";

  if (!wanted.includes("/") && !wanted.includes(path.sep)) {
    const folders = searchPath.split(path.delimiter).map(unquoted);
    const absoluteFolders = folders.filter((folder) => path.isAbsolute(folder));
    return absoluteFolders.map((folder) => path.join(folder, asExecutable(wanted)));
  }
  const start = path.isAbsolute(wanted) ? "" : trustedFolder;
  if (start === undefined) {
    return [];
  }
  const place = path.join(start, wanted);
  return [place, path.join(place, "vertigo")].map(asExecutable);
}

export function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

export function notFoundMessage(
  setting: string,
  { isWindows, trustedFolder }: Surroundings,
): string {
  const name = isWindows ? "vertigo.exe" : "vertigo";
  const example = isWindows ? "C:\\Tools\\vertigo.exe" : "/opt/vertigo/vertigo";
  const advice = `Set vertigo.path to its full path, such as ${example}`;
  const wanted = unquoted(setting);
  if (wanted === "") {
    return `Cannot find ${name} on PATH, so programs are highlighted but not checked. ${advice}, or add its folder to PATH and restart VS Code.`;
  }
  const caveat = trustedFolder === undefined ? " A relative path needs a trusted workspace." : "";
  return `Cannot find an executable at "${wanted}", so programs are highlighted but not checked. ${advice}.${caveat}`;
}

/** Windows puts quotes around a path that is copied from its file manager. */
function unquoted(text: string): string {
  return text.trim().replace(/^"(.*)"$/, "$1");
}
