// Python, off the page's thread. It answers each message with dpsubmod_verify.teaching.session.
// Until it has the `reply`, it reports what it is `loading`, and the `place` of the cell that it is running.
import { loadPyodide } from "./pyodide/pyodide.mjs";

// A wheel is fetched when it is first imported, so that a page without SymPy or Z3 never loads them.
const START = `
import sys

class Wheels:
    def find_spec(self, name, path, target=None):
        if fetch_wheel(name):
            import importlib.machinery
            importlib.invalidate_caches()
            return importlib.machinery.PathFinder.find_spec(name)

sys.meta_path.append(Wheels())
from dpsubmod_verify.teaching.session import Session
Session(announce).reply
`;

// An import cannot wait for a promise, and a worker is allowed to block.
function download(name) {
  const request = new XMLHttpRequest();
  request.open("GET", new URL(name, import.meta.url), false);
  request.responseType = "arraybuffer";
  request.setRequestHeader("Cache-Control", "max-age=0");
  request.send();
  if (request.status !== 200) throw new Error(`${name} could not be loaded (HTTP ${request.status})`);
  return request.response;
}

async function start() {
  const python = await loadPyodide();
  const wheels = new Map(Object.entries(JSON.parse(new TextDecoder().decode(download("wheels.json")))));
  const extractDir = python.runPython("import site; site.getsitepackages()[0]");
  const unpack = (name) => python.unpackArchive(download(name), "zip", { extractDir });
  python.globals.set("announce", (place) => postMessage({ place }));
  python.globals.set("fetch_wheel", (module) => {
    if (!wheels.has(module)) return false;
    postMessage({ loading: module });
    unpack(wheels.get(module));
    postMessage({ loading: null });
    return true;
  });
  unpack("project.zip");
  return python.runPython(START);
}

const started = start();
onmessage = async ({ data }) => {
  try {
    const reply = await started;
    postMessage({ loading: null });
    postMessage({ reply: JSON.parse(reply(JSON.stringify(data))) });
  } catch (error) {
    postMessage({ reply: { broken: error.message.trim().split("\n").at(-1) } });
  }
};
