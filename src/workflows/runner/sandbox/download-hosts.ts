const JVM = 'repo.maven.apache.org repo1.maven.org central.sonatype.com gradle.org';
const GITHUB_RELEASES = 'github.com githubusercontent.com';
const COPILOT = 'githubcopilot.com';
const CLAUDE = 'api.anthropic.com';
const CODEX = 'api.openai.com';
const GEMINI = 'generativelanguage.googleapis.com';

/**
 * Where each ecosystem's tools download from. A host covers its subdomains. The sites with its documentation are in
 * policy/domains.ts, and the registries of npm and apt come from the machine's settings (see mirrors.ts).
 */
export const DOWNLOAD_HOSTS: Readonly<Record<string, string>> = {
  bazel: 'bazel.build',
  chrome: 'dl.google.com googlechromelabs.github.io storage.googleapis.com',
  clojure: `clojars.org ${JVM}`,
  containers:
    'docker.io docker.com ghcr.io pkg-containers.githubusercontent.com quay.io gcr.io registry.k8s.io mcr.microsoft.com public.ecr.aws',
  dart: 'pub.dev pub.dartlang.org storage.googleapis.com',
  deno: 'deno.land jsr.io',
  'dev-tools': 'codecov.io coveralls.io shields.io sonarcloud.io snyk.io',
  dotnet: 'nuget.org dot.net builds.dotnet.microsoft.com pkgs.dev.azure.com',
  elixir: 'hex.pm',
  fonts: 'fonts.googleapis.com fonts.gstatic.com',
  github: 'ghcr.io githubassets.com',
  'github-actions': `actions.githubusercontent.com ${Array.from({ length: 20 }, (_, n) => `productionresultssa${n}.blob.core.windows.net`).join(' ')}`,
  go: 'golang.org goproxy.io storage.googleapis.com',
  haskell: 'stackage.org',
  java: `${JVM} maven.google.com repo.spring.io api.adoptium.net download.java.net`,
  julia: 'julialang.net julialang-s3.julialang.org',
  kotlin: `download.jetbrains.com download-cdn.jetbrains.com packages.jetbrains.team ${JVM}`,
  latex: 'ctan.org tug.org miktex.org',
  lean: `lean-lang.org lakecache.blob.core.windows.net ${GITHUB_RELEASES}`,
  'linux-distros':
    'dl-cdn.alpinelinux.org fedoraproject.org mirror.stream.centos.org geo.mirror.pkgbuild.com download.opensuse.org',
  lua: 'luarocks.org',
  node: 'yarnpkg.com bun.sh jsr.io',
  'node-cdns': 'cdn.jsdelivr.net cdnjs.cloudflare.com code.jquery.com esm.sh unpkg.com',
  ocaml: 'opam.ocaml.org',
  perl: 'cpan.org cpanmetadb.plackperl.org',
  php: 'packagist.org api.github.com codeload.github.com',
  playwright: 'playwright.download.prss.microsoft.com playwright.azureedge.net',
  powershell: 'powershellgallery.com',
  python: 'pypi.org pypi.python.org pythonhosted.org bootstrap.pypa.io conda.anaconda.org repo.anaconda.com',
  'python-native': 'pypi.org pypi.python.org pythonhosted.org bootstrap.pypa.io crates.io static.rust-lang.org',
  r: 'r-project.org cran.rstudio.com packagemanager.posit.co',
  ruby: 'rubygems.org',
  rust: 'crates.io static.rust-lang.org sh.rustup.rs',
  scala: `scala-sbt.org repo.scala-sbt.org scala.jfrog.io ${JVM}`,
  swift: `cdn.cocoapods.org ${GITHUB_RELEASES}`,
  terraform: 'registry.terraform.io releases.hashicorp.com',
  zig: 'ziglang.org',
  // The engine's own model needs no entry. These are for an agent that calls one itself.
  claude: CLAUDE,
  codex: CODEX,
  'codex-vendor': CODEX,
  copilot: COPILOT,
  'copilot-vendor': COPILOT,
  gemini: GEMINI,
  'gemini-vendor': GEMINI,
  pi: COPILOT,
};
