// Builds or tests the TypeScript plugin in the current folder: `node typescript.js build|test`.
// It runs from the plugin's `.jarvis/build`, beside the files that the builder has written there.

import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { basename, relative, resolve } from "node:path";

import { build } from "esbuild";
import ts from "typescript";

const WORK = ".jarvis/build";
const SDK = ".jarvis/sdk/typescript";
const MAIN = "src/index.ts";

const COMMON = {
  bundle: true,
  format: "esm",
  target: "es2023",
  alias: { jarvis: `./${SDK}/src/index.ts`, "jarvis/testing": `./${SDK}/src/testing.ts` },
};

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Gives the files that it checked. */
function checkTypes(roots, overrides) {
  const stop = (diagnostics) => {
    const host = { ...ts.createCompilerHost({}), getCurrentDirectory: () => process.cwd() };
    const format = process.stderr.isTTY
      ? ts.formatDiagnosticsWithColorAndContext
      : ts.formatDiagnostics;
    if (diagnostics.length > 0) fail(format(diagnostics, host));
  };
  const file = resolve("tsconfig.json");
  const { options, errors } = ts.getParsedCommandLineOfConfigFile(file, overrides, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: (diagnostic) => stop([diagnostic]),
  });
  stop(errors);
  const program = ts.createProgram([...roots, `${SDK}/src/bindings.d.ts`], options);
  stop(ts.getPreEmitDiagnostics(program));
  const files = program.getSourceFiles().map(({ fileName }) => relative(".", fileName));
  return files.filter((file) => !file.includes("node_modules/"));
}

/** esbuild has printed why it failed. */
const bundle = (options) => build({ ...COMMON, ...options }).catch(() => process.exit(1));

async function buildComponent() {
  // The engine has the web's globals, and none of Node's.
  const lib = ["lib.es2023.d.ts", "lib.webworker.d.ts"];
  const checked = checkTypes([MAIN, `${SDK}/src/exports.ts`], { lib, types: [] });

  const { version, imports, lacking } = JSON.parse(readFileSync(`${WORK}/world.json`, "utf8"));
  const requireLine = (name) => {
    if (!lacking[name]) return;
    fail(
      `The plugin uses \`${name}\`, which its plugin.toml does not ask for. ` +
        `Add under [permissions]: ${lacking[name]}`,
    );
  };
  const bindings = ({ path }) => {
    requireLine(basename(path));
    return { path: `${path}@${version}`, external: true };
  };
  const names = imports.filter((name) => !name.includes("-"));
  const contents = `
    ${names.map((name) => `import * as ${name} from "jarvis:plugin/${name}";`).join("\n")}
    import "./${MAIN}";
    import { exportsFor } from "./${SDK}/src/exports.ts";
    export const { commands, agents, cards, setup, lifecycle } = exportsFor({ ${names} });`;
  const { metafile } = await bundle({
    stdin: { contents, resolveDir: "." },
    outfile: `${WORK}/plugin.js`,
    sourcemap: "external",
    metafile: true,
    plugins: [{ name: "wit", setup: (on) => on.onResolve({ filter: /^jarvis:/ }, bindings) }],
  });
  for (const [file, { bytesInOutput }] of Object.entries(
    metafile.outputs[`${WORK}/plugin.js`].inputs,
  )) {
    if (bytesInOutput > 0 && file.startsWith(`${SDK}/src/capabilities/`)) {
      requireLine(basename(file, ".ts"));
    }
  }

  const code = readFileSync(`${WORK}/plugin.js`, "utf8");
  writeFileSync(
    `${WORK}/plugin.js`,
    `${code}const JARVIS_PLACES = ${JSON.stringify(places(code))};`,
  );
  const { componentize } = await import("@bytecodealliance/componentize-js");
  // The tool passes paths on unquoted, so it gets none that could hold a space.
  process.chdir(WORK);
  const { component } = await componentize({
    sourcePath: "./plugin.js",
    witWorld: readFileSync("world.wit", "utf8"),
    worldName: "app",
    disableFeatures: ["http", "fetch-event"],
  }).catch((error) => fail(error.message));
  writeFileSync("plugin.wasm", component);
  writeFileSync(
    "sources.json",
    JSON.stringify(["tsconfig.json", ...checked, ...Object.keys(metafile.inputs)]),
  );
}

/** The author's file and line for each line of the bundle, so that a stack can name them. */
function places(code) {
  const map = new SourceMap(JSON.parse(readFileSync(`${WORK}/plugin.js.map`, "utf8")));
  return code.split("\n").map((text, line) => {
    const { originalSource, originalLine } = map.findEntry(line, text.search(/\S|$/));
    const file = originalSource && relative(".", resolve(WORK, originalSource));
    return file && !file.startsWith(".jarvis/") ? `${file}:${originalLine + 1}` : "";
  });
}

/** The fake host has no bare bindings, but a test of the rest must still load. */
function withoutBindings(on) {
  on.onResolve({ filter: /^jarvis:/ }, ({ path }) => ({ path, namespace: "wit" }));
  on.onLoad({ filter: /^/, namespace: "wit" }, () => ({ contents: "module.exports = {};" }));
}

async function runTests() {
  const files = readdirSync("src", { recursive: true }).map((file) => `src/${file}`);
  const entryPoints = files.filter((file) => file.endsWith(".test.ts"));
  if (entryPoints.length === 0) return console.error("There is no src/*.test.ts to run.");
  checkTypes(entryPoints, {});
  const outdir = `${WORK}/tests`;
  rmSync(outdir, { recursive: true, force: true });
  const { metafile } = await bundle({
    entryPoints,
    outdir,
    platform: "node",
    sourcemap: "inline",
    metafile: true,
    plugins: [{ name: "wit", setup: withoutBindings }],
  });
  const node = ["--enable-source-maps", "--test", "--test-reporter=spec"];
  const tests = Object.keys(metafile.outputs);
  process.exit(spawnSync(process.execPath, [...node, ...tests], { stdio: "inherit" }).status ?? 1);
}

await (process.argv[2] === "test" ? runTests() : buildComponent());
