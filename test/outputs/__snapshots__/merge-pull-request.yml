tools:
  - name: merge_pull_request
    description: Merge a pull request. Refused for a draft, a conflict, a default or protected base, checks that have not passed, pending or blocking reviews, and open threads. Max 1 per run. On any pull request. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        merge_method:
          type: string
          enum:
            - merge
            - squash
            - rebase
          description: "Default: the first that the repository allows"
        commit_title:
          type: string
        commit_message:
          type: string
        pull_request_number:
          type: string
          description: Number or temporary id
      required:
        - pull_request_number
requests:
  - GET /repos/acme/shop/pulls/5: null
  - GET /repos/acme/shop/branches/release: null
  - GET /repos/acme/shop/commits/d130c9244a2f41b32fa4ccf66107ce7e4ee79fef/check-runs?per_page=100: null
  - GET /repos/acme/shop/commits/d130c9244a2f41b32fa4ccf66107ce7e4ee79fef/status?per_page=100: null
  - GET /repos/acme/shop/pulls/5/reviews?per_page=100: null
  - POST /graphql:
      query: "query ($owner: String!, $repo: String!, $number: Int!, $after: String) { repository(owner: $owner, name: $repo) { pullRequest(number: $number) { reviewThreads(first: 100, after: $after) { nodes { isResolved } pageInfo { more: hasNextPage cursor: endCursor } } } } }"
      variables:
        owner: acme
        repo: shop
        number: 5
        after: null
  - PUT /repos/acme/shop/pulls/5/merge:
      sha: d130c9244a2f41b32fa4ccf66107ce7e4ee79fef
      merge_method: squash
      commit_title: Explain paying
