import type { Caller } from '../access.js';
import type { Json } from '../route.js';

export function root({ caller }: { site: unknown; caller: Caller }): Json {
  return { viewer: { login: caller.login, id: `U_${caller.login}` } };
}
