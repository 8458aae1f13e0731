/** A release of an action, and its commit. */
export interface Pin {
  readonly action: string;
  readonly version: string;
  readonly sha: string;
}

const pin = (action: string, version: string, sha: string): Pin => ({ action, version, sha });

/** Every action that the compiler puts into a lock. A step names the major version, and gets this commit. */
export const PINS: readonly Pin[] = [
  pin('actions/cache', 'v6.1.0', '55cc8345863c7cc4c66a329aec7e433d2d1c52a9'),
  pin('actions/checkout', 'v7.0.1', '3d3c42e5aac5ba805825da76410c181273ba90b1'),
  pin('actions/create-github-app-token', 'v3.2.0', 'bcd2ba49218906704ab6c1aa796996da409d3eb1'),
  pin('actions/download-artifact', 'v8.0.1', '3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c'),
  pin('actions/setup-dotnet', 'v6.0.0', 'a98b56852c35b8e3190ac28c8c2271da59106c68'),
  pin('actions/setup-go', 'v7.0.0', 'b7ad1dad31e06c5925ef5d2fc7ad053ef454303e'),
  pin('actions/setup-java', 'v5.7.0', 'b6effb05e454b25005698d916606bdc6ffcbf961'),
  pin('actions/setup-node', 'v7.0.0', '820762786026740c76f36085b0efc47a31fe5020'),
  pin('actions/setup-python', 'v7.0.0', '5fda3b95a4ea91299a34e894583c3862153e4b97'),
  pin('actions/upload-artifact', 'v7.0.1', '043fb46d1a93c77aae656e7c1c64a875d1fc6a0a'),
  pin('astral-sh/setup-uv', 'v8.2.0', 'fac544c07dec837d0ccb6301d7b5580bf5edae39'),
  pin('oven-sh/setup-bun', 'v2.2.0', '0c5077e51419868618aeaa5fe8019c62421857d6'),
  pin('ruby/setup-ruby', 'v1.314.0', '9eb537ca036ebaed86729dcb9309076e4c5c3b74'),
];

export const GITHUB_IMAGE =
  'ghcr.io/github/github-mcp-server:v1.8.0@sha256:d5a18c04b92714c309eb46a2305087e91a4dbd80420f6e462656699f95093520';
