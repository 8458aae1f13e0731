tools:
  - name: assign_to_agent
    description: Assign the Copilot coding agent. Max 1 per run. On any issue or pull request. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        issue_number:
          type: string
          description: Number or temporary id
      required:
        - issue_number
requests:
  - GET /repos/acme/shop/issues/1: null
  - POST /graphql:
      query: 'query ($owner: String!, $repo: String!, $id: ID!) { repository(owner: $owner, name: $repo) { suggestedActors(capabilities: [CAN_BE_ASSIGNED], query: "copilot", first: 100) { nodes { ... on Bot { id login } } } } node(id: $id) { ... on Assignable { assignedActors(first: 100) { nodes { ... on Bot { id login } } } } } }'
      variables:
        owner: acme
        repo: shop
        id: I_5000005
  - POST /graphql:
      query: "mutation ($input: AddAssigneesToAssignableInput!) { addAssigneesToAssignable(input: $input) { assignable { ... on Assignable { assignedActors(first: 100) { nodes { ... on Bot { id login } } } } } } }"
      variables:
        input:
          assignableId: I_5000005
          assigneeIds:
            - U_copilot-swe-agent[bot]
