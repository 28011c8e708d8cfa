// Loaded with --require, this makes the file system refuse what Windows would. BARRED is how many times in a row a
// file cannot be replaced, as while a virus scanner or a viewer has it open.
const fs = require("node:fs");

const refuse = (code) => {
  throw Object.assign(new Error(`${code}: injected`), { code });
};
const isLink = (path) => fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
const { renameSync, rmSync, openSync, ftruncateSync } = fs;
const appending = new Set();
let refusals = 0;

fs.renameSync = (from, to) => {
  if (isLink(to) || (fs.existsSync(to) && refusals++ < Number(process.env.BARRED))) refuse("EPERM");
  refusals = 0;
  renameSync(from, to);
};
fs.rmSync = (path, options) => (isLink(path) ? refuse("ERR_FS_EISDIR") : rmSync(path, options));
fs.openSync = (path, flags, mode) => {
  const file = openSync(path, flags, mode);
  appending[flags === "a" ? "add" : "delete"](file);
  return file;
};
fs.ftruncateSync = (file, size) => (appending.has(file) ? refuse("EPERM") : ftruncateSync(file, size));
require("node:module").syncBuiltinESMExports();
