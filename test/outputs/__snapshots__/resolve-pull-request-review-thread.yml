tools:
  - name: resolve_pull_request_review_thread
    description: Mark a review thread of a pull request as resolved. Max 10 per run. On any pull request. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        thread_id:
          type: string
          description: Node id, like PRRT_kwDOA1
      required:
        - thread_id
requests:
  - POST /graphql:
      query: "query ($id: ID!) { node(id: $id) { ... on PullRequestReviewThread { isResolved pullRequest { number repository { nameWithOwner } } comments(first: 1) { nodes { url } } } } }"
      variables:
        id: PRRT_1
  - POST /graphql:
      query: "mutation ($input: ResolveReviewThreadInput!) { resolveReviewThread(input: $input) { thread { isResolved } } }"
      variables:
        input:
          threadId: PRRT_1
