import type { Route } from '../route.js';
import { branchRoutes } from './branches.js';
import { agentTaskRoutes, checkRoutes } from './checks.js';
import { codeScanningRoutes } from './code-scanning.js';
import { commentRoutes } from './comments.js';
import { commitRoutes } from './commits.js';
import { gitObjectRoutes } from './git-objects.js';
import { gitRefRoutes } from './git-refs.js';
import { issueRoutes } from './issues.js';
import { labelRoutes } from './labels.js';
import { pullRoutes } from './pulls.js';
import { releaseRoutes } from './releases.js';
import { repoRoutes } from './repos.js';
import { reviewRoutes } from './reviews.js';
import { runRoutes } from './runs.js';
import { searchRoutes } from './search.js';
import { workflowRoutes } from './workflows.js';

export const routes: Route[] = [
  ...agentTaskRoutes,
  ...branchRoutes,
  ...checkRoutes,
  ...codeScanningRoutes,
  ...commentRoutes,
  ...commitRoutes,
  ...gitObjectRoutes,
  ...gitRefRoutes,
  ...issueRoutes,
  ...labelRoutes,
  ...pullRoutes,
  ...releaseRoutes,
  ...repoRoutes,
  ...reviewRoutes,
  ...runRoutes,
  ...searchRoutes,
  ...workflowRoutes,
];
