// Runs a program for wasm32-unknown-unknown that imports what `wasm_host.rs` declares: node run-wasm.mjs FILE
import { readFileSync, readSync } from "node:fs";

const memory = (at, len) => new Uint8Array(instance.exports.memory.buffer, at >>> 0, len);
const host = {
  read: (to, room) => readSync(0, memory(to, room)),
  write: (from, len) => process.stdout.write(memory(from, len).slice()),
  milliseconds: () => performance.now(),
};
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host });
process.exitCode = instance.exports.main(0, 0);
