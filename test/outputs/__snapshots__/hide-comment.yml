tools:
  - name: hide_comment
    description: Hide a comment. Max 5 per run. On any issue, pull request or discussion. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        comment_id:
          type: string
          description: Node id, like IC_kwDOA1
        reason:
          type: string
          enum:
            - spam
            - abuse
            - off_topic
            - outdated
            - duplicate
            - resolved
            - low_quality
      required:
        - comment_id
requests:
  - POST /graphql:
      query: "query ($id: ID!) { node(id: $id) { id ... on Minimizable { isMinimized } ... on IssueComment { url issue { number repository { nameWithOwner } } pullRequest { number repository { nameWithOwner } } } ... on PullRequestReviewComment { url reviewed: pullRequest { number repository { nameWithOwner } } } ... on DiscussionComment { url replyTo { id } discussion { number repository { nameWithOwner } } } } }"
      variables:
        id: IC_101
  - POST /graphql:
      query: "mutation ($input: MinimizeCommentInput!) { minimizeComment(input: $input) { minimizedComment { isMinimized } } }"
      variables:
        input:
          subjectId: IC_101
          classifier: OFF_TOPIC
