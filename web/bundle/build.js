// Bundles the libraries of package.json, with their licences, into web/static/vendor.

import { build } from "esbuild";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const VENDOR = "web/static/vendor";

// GraphiQL carries its fonts inside its style sheet. The pages have their own, and their policy forbids data: fonts.
const withoutEmbeddedFonts = {
  name: "without-embedded-fonts",
  setup(bundler) {
    bundler.onLoad({ filter: /graphiql.dist.style\.css$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/@font-face\s*{[^}]*}/g, ""),
      loader: "css",
    }));
  },
};

function licence(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
}

rmSync(VENDOR, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["cytoscape.js", "graphiql.js", "openseadragon.js", "fonts.css"].map((name) => `web/bundle/${name}`),
  outdir: VENDOR,
  bundle: true,
  minify: true,
  format: "esm",
  loader: { ".woff2": "file" },
  assetNames: "fonts/[name]",
  alias: { "react-style-singleton": "./web/bundle/no-inline-styles.js" },
  plugins: [withoutEmbeddedFonts],
  metafile: true,
});
const folders = Object.keys(metafile.inputs).flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
writeFileSync(
  `${VENDOR}/LICENSES.txt`,
  [...new Set(folders)]
    .sort()
    .map(licence)
    .join(`\n${"-".repeat(80)}\n`),
);
