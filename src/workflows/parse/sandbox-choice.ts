import type { Frontmatter } from './frontmatter.js';
import type { WorkflowProblems } from './problems.js';
import { expression } from './syntax.js';

export interface SandboxChoice {
  /** Undefined if the workflow does not say. */
  readonly enabled?: boolean;
  /** The runner's ports that the agent may reach. One that Docker picks is an expression. */
  readonly ports: readonly (number | string)[];
  readonly env?: Readonly<Record<string, string>>;
}

/** `[ADDRESS:][HOST:]CONTAINER[/tcp]`, as `docker run --publish` takes it. */
const PUBLISHED = /^(?:(?:[\d.]+:)?(\d+|\$\{\{.+?\}\})?:)?(\d+|\$\{\{.+\}\})(?:\/tcp)?$/;

function servicePorts({ services = {} }: Frontmatter, problems: WorkflowProblems): (number | string)[] {
  return Object.entries(services).flatMap(([name, { ports = [] }]) =>
    ports.flatMap((port, index) => {
      const [, host, inside = ''] = PUBLISHED.exec(port) ?? [];
      if (host) return Number(host) || host;
      if (Number(inside)) return expression(`job.services['${name.replaceAll("'", "''")}'].ports['${inside}']`);
      problems.warn(
        ['services', name, 'ports', index],
        'The agent cannot reach this port. The sandbox passes single TCP ports, such as "5432:5432".',
      );
      return [];
    }),
  );
}

/** Reads `sandbox` in our spelling and in gh-aw's. */
export function chooseSandbox(frontmatter: Frontmatter, problems: WorkflowProblems): SandboxChoice {
  const { sandbox } = frontmatter;
  const agent = typeof sandbox === 'object' ? (sandbox.agent ?? true) : sandbox;
  const { disabled = agent === false, env, 'allow-host-ports': ports = [] } = typeof agent === 'object' ? agent : {};
  const services = disabled ? [] : servicePorts(frontmatter, problems);
  return { enabled: agent === undefined ? undefined : !disabled, ports: [...ports, ...services], env };
}
