tools:
  - name: create_code_scanning_alert
    description: Report a finding at a line of code. All findings become code scanning alerts, in one SARIF upload. Max 1000 per run. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        file:
          type: string
          description: Path from the repository's root
        line:
          type: integer
          description: From 1
        severity:
          type: string
          enum:
            - error
            - warning
            - info
            - note
          description: info counts as note
        message:
          type: string
          maxLength: 2048
          description: What is wrong, and how to fix it
        column:
          type: integer
          description: From 1
        ruleIdSuffix:
          type: string
          description: The kind of finding, like sql-injection
      required:
        - file
        - line
        - severity
        - message
requests:
  - GET /repos/acme/shop/git/ref/heads/main: null
  - GET /repos/acme/shop/code-scanning/analyses?ref=refs%2Fheads%2Fmain&tool_name=Triage&per_page=100: null
  - POST /repos/acme/shop/code-scanning/sarifs:
      ref: refs/heads/main
      commit_sha: 613d143597dd9cafaa43141c1cbd664f953c9111
      sarif:
        $schema: https://json.schemastore.org/sarif-2.1.0.json
        version: 2.1.0
        runs:
          - tool:
              driver:
                name: Triage
                version: 1.0.0+03ebed1fa9f14bf90ad38a6310061c49
                rules:
                  - id: triage-untrusted-price
                    shortDescription:
                      text: untrusted-price
            automationDetails:
              id: safe-outputs/triage/
            results:
              - ruleId: triage-untrusted-price
                level: warning
                message:
                  text: The price comes from the client. Look it up on the server.
                locations:
                  - physicalLocation:
                      artifactLocation:
                        uri: src/cart.js
                      region:
                        startLine: 3
                        startColumn: 1
                partialFingerprints:
                  primaryLocationLineHash: 00a3bc5308ae8482:1
  - GET /repos/acme/shop/code-scanning/sarifs/6c81cd8e-b078-4ac3-a3be-000000000001: null
