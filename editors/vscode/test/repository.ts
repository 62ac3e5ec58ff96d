// Reads the files that the tests check, or check against.

import { readFileSync } from "node:fs";
import { join } from "node:path";

export const extensionFolder = join(__dirname, "..", "..");
export const repositoryFolder = join(extensionFolder, "..", "..");

export interface Language {
  id: string;
  extensions?: string[];
  firstLine?: string;
  configuration?: string;
}

interface Manifest {
  version: string;
  capabilities: { untrustedWorkspaces: { restrictedConfigurations: string[] } };
  contributes: {
    languages: Language[];
    grammars: { language: string; scopeName: string; path: string }[];
  };
}

export const manifest = JSON.parse(readInExtension("package.json")) as Manifest;

export function readInExtension(path: string): string {
  return readFileSync(join(extensionFolder, path), "utf8");
}

export function readInRepository(path: string): string {
  return readFileSync(join(repositoryFolder, path), "utf8");
}
