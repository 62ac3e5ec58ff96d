import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import { type Surroundings, candidates, isExecutable, notFoundMessage } from "../src/executable";

const windows: Surroundings = {
  isWindows: true,
  searchPath: 'C:\\Tools;;.;bin;"C:\\Program Files\\Vertigo"',
  home: "C:\\Users\\me",
  trustedFolder: "D:\\project",
};

const linux: Surroundings = {
  isWindows: false,
  searchPath: "/usr/bin::.:/opt/bin",
  home: "/home/me",
  trustedFolder: "/project",
};

test("PATH is searched, but never the working directory", () => {
  assert.deepEqual(candidates("", linux), ["/usr/bin/vertigo", "/opt/bin/vertigo"]);
  assert.deepEqual(candidates("vertigo-2", linux), ["/usr/bin/vertigo-2", "/opt/bin/vertigo-2"]);
  assert.deepEqual(candidates(" ", windows), [
    "C:\\Tools\\vertigo.exe",
    "C:\\Program Files\\Vertigo\\vertigo.exe",
  ]);
});

test("a Windows path may be quoted, lack its extension or name the folder", () => {
  for (const setting of ['"C:\\My Tools\\vertigo.exe"', "C:/My Tools/vertigo", "C:\\My Tools\\"]) {
    assert.ok(candidates(setting, windows).includes("C:\\My Tools\\vertigo.exe"), setting);
  }
});

test("a tilde is the home folder", () => {
  assert.equal(candidates("~/bin/vertigo", linux)[0], "/home/me/bin/vertigo");
  assert.equal(candidates("~\\vertigo.EXE", windows)[0], "C:\\Users\\me\\vertigo.EXE");
});

test("a relative path needs a trusted workspace", () => {
  const untrusted = { ...linux, trustedFolder: undefined };
  assert.equal(candidates("target/vertigo", linux)[0], "/project/target/vertigo");
  assert.deepEqual(candidates("target/vertigo", untrusted), []);
  assert.match(
    notFoundMessage("target/vertigo", untrusted),
    /"target\/vertigo".*trusted workspace/,
  );
});

test("a folder or a missing file is no executable", () => {
  const paths = [process.execPath, __dirname, join(__dirname, "missing")];
  assert.deepEqual(paths.map(isExecutable), [true, false, false]);
});

test("the message names the file and the setting", () => {
  assert.match(notFoundMessage("", windows), /vertigo\.exe on PATH.*vertigo\.path.*C:\\/);
});
