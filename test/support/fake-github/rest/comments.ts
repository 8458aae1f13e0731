import { editText, react } from '../edits.js';
import { checkComment, refuse } from '../errors.js';
import type { Comment, Post } from '../model.js';
import type { FakeRepo } from '../repo.js';
import {
  byTime,
  type Call,
  created,
  type Json,
  ok,
  page,
  type Reply,
  type Route,
  route,
  ticket,
  ticketRoute,
} from '../route.js';
import { showPost, showUser } from './shapes.js';

const ISSUES = '/repos/{owner}/{repo}/issues';
const COMMENT = `${ISSUES}/comments/{comment_id}`;

function showComment(repo: FakeRepo, comment: Comment): Json {
  const issues = `${repo.apiUrl}/issues`;
  return {
    ...showPost(repo, comment),
    url: `${issues}/comments/${comment.id}`,
    issue_url: `${issues}/${comment.number}`,
  };
}

function commentRoute<Body>(name: string, handler: (call: Call<Body>, comment: Comment) => Reply): Route {
  return route<Body>(name, null, (call) => {
    const entry = call.repo.site.nodes.get(`IC_${call.param('comment_id')}`);
    if (entry?.repo !== call.repo || entry.node.kind !== 'comment') return refuse(404, 'Not Found');
    ticket(call, entry.node.number);
    return handler(call, entry.node);
  });
}

export function addReaction({ repo, caller, body: { content } }: Call<{ content: string }>, post: Post): Reply {
  const { id, isNew } = react(repo, post, caller.login, content);
  return { status: isNew ? 201 : 200, body: { id, content, user: showUser(caller.login) } };
}

function listReactions(call: Call, post: Post): Reply {
  return page(call, post.reactions, ({ id, content, user }) => ({ id, content, user: showUser(user) }));
}

export const commentRoutes = [
  route(`GET ${ISSUES}/comments`, ['issues', 'pull-requests'], (call) => {
    // GitHub ignores `direction` unless `sort` is given.
    const query = { ...call.query, direction: call.query.sort && call.query.direction };
    return page(call, byTime({ query }, call.repo.comments, 'asc'), (comment) => showComment(call.repo, comment));
  }),
  ticketRoute(`GET ${ISSUES}/{issue_number}/comments`, (call, item) =>
    page(call, byTime(call, item.comments, 'asc'), (comment) => showComment(call.repo, comment)),
  ),
  ticketRoute<{ body: string }>(`POST ${ISSUES}/{issue_number}/comments`, ({ repo, caller, body: { body } }, item) => {
    if (item.locked) refuse(403, 'Unable to create comment because issue is locked.');
    checkComment('IssueComment', body);
    return created(showComment(repo, repo.addComment(item.number, { body, author: caller.login })));
  }),
  commentRoute(`GET ${COMMENT}`, ({ repo }, comment) => ok(showComment(repo, comment))),
  commentRoute<{ body: string }>(`PATCH ${COMMENT}`, ({ repo, body }, comment) => {
    checkComment('IssueComment', body.body);
    editText(repo, comment, body);
    return ok(showComment(repo, comment));
  }),
  ticketRoute(`GET ${ISSUES}/{issue_number}/reactions`, listReactions),
  ticketRoute(`POST ${ISSUES}/{issue_number}/reactions`, addReaction),
  commentRoute(`GET ${COMMENT}/reactions`, listReactions),
  commentRoute(`POST ${COMMENT}/reactions`, addReaction),
];
