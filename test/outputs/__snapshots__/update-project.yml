tools:
  - name: update_project
    description: Add an issue, pull request or draft to a project, set its fields, or create fields or a view. Max 10 per run. The project is https://github.com/orgs/acme/projects/1. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        project:
          type: string
          description: "The temporary id of a project that this run creates. Default: the policy's project"
        content_number:
          type: string
          description: An issue or pull request to add or update
        draft_title:
          type: string
          maxLength: 256
          description: Or a draft to add or update
        draft_body:
          type: string
          maxLength: 65000
          description: Markdown, for a new draft
        fields:
          type: object
          additionalProperties:
            type: string
          description: Its values by field name. A date is YYYY-MM-DD
        field_definitions:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              data_type:
                type: string
                enum:
                  - TEXT
                  - NUMBER
                  - DATE
                  - SINGLE_SELECT
                  - ITERATION
              options:
                type: array
                items:
                  type: string
                maxItems: 50
                description: For SINGLE_SELECT
            required:
              - name
              - data_type
            additionalProperties: false
          maxItems: 20
          description: Fields to create
        view:
          type: object
          properties:
            name:
              type: string
            layout:
              type: string
              enum:
                - table
                - board
                - roadmap
            filter:
              type: string
              description: Such as is:open
            visible-fields:
              type: array
              items:
                type: integer
                minimum: 1
              description: The numeric ids of its fields
          required:
            - name
            - layout
          additionalProperties: false
          description: A view to create
requests:
  - POST /graphql:
      query: "query ($owner: String!, $number: Int!) { repositoryOwner(login: $owner) { ... on ProjectV2Owner { projectV2(number: $number) { id url views(first: 100) { nodes { id name filter } } fields(first: 100) { nodes { ... on ProjectV2FieldCommon { id databaseId name dataType } ... on ProjectV2SingleSelectField { options { id name } } ... on ProjectV2IterationField { configuration { iterations { id name: title } completedIterations { id name: title } } } } } } } } }"
      variables:
        owner: acme
        number: 1
  - POST /graphql:
      query: "query ($owner: String!, $repo: String!, $number: Int!) { repository(owner: $owner, name: $repo) { issueOrPullRequest(number: $number) { ... on Issue { id projectItems(first: 100) { nodes { id project { id } } } } ... on PullRequest { id projectItems(first: 100) { nodes { id project { id } } } } } } }"
      variables:
        owner: acme
        repo: shop
        number: 1
  - POST /graphql:
      query: "mutation ($input: AddProjectV2ItemByIdInput!) { addProjectV2ItemById(input: $input) { item { id } } }"
      variables:
        input:
          projectId: PVT_501
          contentId: I_5000005
  - POST /graphql:
      query: "query ($id: ID!) { node(id: $id) { ... on ProjectV2Item { fieldValues(first: 100) { nodes { ... on ProjectV2ItemFieldValueCommon { field { ... on ProjectV2FieldCommon { id } } } ... on ProjectV2ItemFieldTextValue { text } ... on ProjectV2ItemFieldNumberValue { number } ... on ProjectV2ItemFieldDateValue { date } ... on ProjectV2ItemFieldSingleSelectValue { singleSelectOptionId: optionId } ... on ProjectV2ItemFieldIterationValue { iterationId } } } } } }"
      variables:
        id: PVTI_5000013
  - POST /graphql:
      query: "mutation ($input: UpdateProjectV2ItemFieldValueInput!) { updateProjectV2ItemFieldValue(input: $input) { projectV2Item { id } } }"
      variables:
        input:
          projectId: PVT_501
          itemId: PVTI_5000013
          fieldId: PVTF_501
          value:
            singleSelectOptionId: option In progress
