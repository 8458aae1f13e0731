import type { Route } from '../route.js';
import { commentRoutes } from './comments.js';
import { commitRoutes } from './commits.js';
import { gitObjectRoutes } from './git-objects.js';
import { gitRefRoutes } from './git-refs.js';
import { issueRoutes } from './issues.js';
import { labelRoutes } from './labels.js';
import { pullRoutes } from './pulls.js';
import { repoRoutes } from './repos.js';

export const routes: Route[] = [
  ...commentRoutes,
  ...commitRoutes,
  ...gitObjectRoutes,
  ...gitRefRoutes,
  ...issueRoutes,
  ...labelRoutes,
  ...pullRoutes,
  ...repoRoutes,
];
