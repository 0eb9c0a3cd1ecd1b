// `npm start`: checks the sample API, writes its OpenAPI document, and says how to go on.
import { spawnSync } from 'node:child_process'

const SAMPLE = 'test/workspaces/bookshop'
const DOCUMENT = 'out/bookshop.openapi.json'

function run(expectedStatus, ...args) {
  console.log(`\n$ typebox-contracts ${args.join(' ')}\n`)
  const { status } = spawnSync(process.execPath, ['dist/cli.js', ...args], { stdio: 'inherit' })
  if (status !== expectedStatus) throw new Error(`The command ended with status ${status}, not ${expectedStatus}.`)
}

// The sample has faults on purpose, so its check fails.
run(1, 'check', SAMPLE)
run(0, 'openapi', SAMPLE, '--out', DOCUMENT)
console.log(`The sample's OpenAPI document is in ${DOCUMENT}.

To install the extension and open the sample in VS Code:

  code --install-extension typebox-contracts.vsix
  code ${SAMPLE}

To check your own API:

  node dist/cli.js check path/to/your/api`)
