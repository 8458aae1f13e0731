tools:
  - name: set_issue_field
    description: Set a custom field of an issue, such as Priority. Max 5 per run. On any issue. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        field_name:
          type: string
          description: The field's name
        value:
          type: string
          description: Text, a number, a date as YYYY-MM-DD, or options with commas between
        issue_number:
          type: string
          description: Number or temporary id
      required:
        - field_name
        - value
        - issue_number
requests:
  - GET /repos/acme/shop/issues/1: null
  - POST /graphql:
      query: "query ($owner: String!, $repo: String!) { repository(owner: $owner, name: $repo) { issueFields(first: 100) { nodes { ... on Node { id } ... on IssueFieldCommon { name dataType } ... on IssueFieldSingleSelect { options { id name } } ... on IssueFieldMultiSelect { options { id name } } } } } }"
      variables:
        owner: acme
        repo: shop
  - POST /graphql:
      query: "query ($id: ID!) { node(id: $id) { ... on Issue { issueFieldValues(first: 100) { nodes { ... on IssueFieldValueCommon { field { ... on Node { id } } } ... on IssueFieldTextValue { textValue: value } ... on IssueFieldDateValue { dateValue: value } ... on IssueFieldNumberValue { numberValue: value } ... on IssueFieldSingleSelectValue { singleSelectOptionId: optionId } ... on IssueFieldMultiSelectValue { options { id } } } } } } }"
      variables:
        id: I_5000005
  - POST /graphql:
      query: "mutation ($input: SetIssueFieldValueInput!) { setIssueFieldValue(input: $input) { issue { id } } }"
      variables:
        input:
          issueId: I_5000005
          issueFields:
            - fieldId: IF_Priority
              singleSelectOptionId: IFO_High
