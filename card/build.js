// Writes the bundle and its translations, or with `check` fails if the committed ones are not what
// the sources give.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build, transformSync } from "esbuild";

const FOLDER = "../custom_components/sun_tracker/frontend";
const BUNDLE = `${FOLDER}/sun-tracker-card.js`;
const LARGEST = 60_000;
const NOTICE = `/*! Sun Tracker's card, built by scripts/card. SPDX-License-Identifier: Apache-2.0
 * Includes Lit: Copyright 2017-2022 Google LLC. SPDX-License-Identifier: BSD-3-Clause */`;

const read = (path) => readFileSync(path, "utf8");
// English is in the bundle. A page fetches any other language, at an address with its digest.
const translations = readdirSync("src/words")
  .filter((file) => file !== "en.json")
  .sort()
  .map((file) => [file, JSON.stringify(JSON.parse(read(`src/words/${file}`)))]);
const addresses = translations.map(([file, words]) => [
  file.replace(".json", ""),
  `words/${file}?v=${createHash("sha256").update(words).digest("hex").slice(0, 8)}`,
]);

// esbuild leaves strings as they are, and the style sheet and the templates are strings.
const shrink = {
  name: "shrink",
  setup(builder) {
    builder.onLoad({ filter: /\.css$/ }, ({ path }) => ({
      contents: transformSync(read(path), { loader: "css", minify: true }).code,
      loader: "text",
    }));
    builder.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: read(path).replace(/^ +/gm, ""),
      loader: "ts",
    }));
  },
};

const { outputFiles } = await build({
  entryPoints: ["src/index.ts"],
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2021",
  charset: "utf8",
  legalComments: "none",
  banner: { js: NOTICE },
  define: { TRANSLATIONS: JSON.stringify(Object.fromEntries(addresses)) },
  plugins: [shrink],
  write: false,
  outfile: BUNDLE,
});
const { text } = outputFiles[0];
const size = Buffer.byteLength(text);

function fail(message) {
  console.error(message);
  process.exit(1);
}

if (size >= LARGEST) fail(`The card has ${size} bytes, and must stay under ${LARGEST}.`);
const built = [
  [BUNDLE, text],
  ...translations.map(([file, words]) => [`${FOLDER}/words/${file}`, words]),
];
if (process.argv[2] !== "check") {
  mkdirSync(`${FOLDER}/words`, { recursive: true });
  for (const [path, contents] of built) writeFileSync(path, contents);
} else if (built.some(([path, contents]) => !existsSync(path) || read(path) !== contents)) {
  fail("The built card is stale. Run scripts/card, and commit what it writes.");
}
console.log(`The card has ${size} bytes.`);
