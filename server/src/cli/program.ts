import { Command, InvalidArgumentError, Option } from 'commander'
import { PRODUCT, VERSION } from '../../../shared/product'
import { withoutTracking } from '../service'
import { check } from './check'
import { diff } from './diff'
import { DIFF_FORMATTERS } from './diff-formats'
import { FORMATTERS } from './formats'
import { generate } from './generate'
import { openapi } from './openapi'
import { routes } from './routes'
import { schema } from './schema'

function choice(flags: string, description: string, choices: string[], hasDefault = true): Option {
  const option = new Option(flags, description).choices(choices)
  return hasDefault ? option.default(choices[0]) : option
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number, such as 0.')
  return Number(text)
}

/** The commands and their flags. `serve` starts the language server. */
export function createProgram(serve: () => void): Command {
  const program = new Command(PRODUCT)
    .description('Checks TypeBox schemas against the types and routes of an API, without running it.')
    .version(VERSION)
    .showHelpAfterError(
      `Run \`${PRODUCT} --help\` for the commands, or \`${PRODUCT} help COMMAND\` for a command's flags.`,
    )
    .addHelpText(
      'after',
      '\nExit status: 0 fine; 1 errors or breaking changes found, or --check differs; 2 bad usage, configuration or input.',
    )
    .exitOverride()
  const command = (usage: string, description: string, example: string): Command =>
    program.command(usage).description(description).addHelpText('after', `\nExample:\n  ${PRODUCT} ${example}`)
  const run =
    (action: (...args: never[]) => number) =>
    (...args: unknown[]): void => {
      process.exitCode = withoutTracking(() => action(...(args as never[])))
    }

  command('check [paths...]', 'report where types, schemas and routes disagree', 'check src --max-warnings 0')
    .addOption(choice('--format <format>', 'pretty has code frames', Object.keys(FORMATTERS)))
    .option('--no-types', 'leave out what needs the type checker')
    .option('--hints', 'show the hints in the pretty format too')
    .option('--fix', 'apply the fixes that involve no choice')
    .option('--max-warnings <count>', 'fail when there are more warnings than this', wholeNumber)
    .action(run(check))
  command('openapi [folder]', "print an application's OpenAPI document", 'openapi --out openapi.yaml --check')
    .addOption(choice('--openapi <version>', 'the OpenAPI version', ['3.1', '3.0']))
    .addOption(
      choice('--format <format>', 'default: yaml when --out ends in .yaml or .yml, else json', ['json', 'yaml'], false),
    )
    .option('--app <name>', 'the application (default: the one with most routes)')
    .option('--out <file>', 'write the document to this file')
    .option('--check', 'write nothing, and fail when the file of --out is out of date')
    .action(run(openapi))
  command(
    'diff <base> [revision]',
    'list what changes for clients between two git refs, folders or OpenAPI files',
    'diff main... --format markdown',
  )
    .option('--app <name>', 'the application (default: all, or the one that a document describes)')
    .addOption(choice('--format <format>', 'markdown is a changelog for a pull request', Object.keys(DIFF_FORMATTERS)))
    .addOption(choice('--fail-on <level>', 'the mildest change that gives status 1', ['breaking', 'risky', 'never']))
    .action(run(diff))
  command('routes [folder]', 'list the routes', 'routes --format json')
    .addOption(choice('--format <format>', 'the form of the list', ['pretty', 'json']))
    .action(run(routes))
  command(
    'schema <file> [names...]',
    "print a file's exported schemas as JSON",
    'schema src/book.ts Book --target mongodb',
  )
    .addOption(choice('--target <target>', 'JSON Schema, or a MongoDB validator', ['json-schema', 'mongodb']))
    .action(run(schema))
  command(
    'generate <file> [names...]',
    "print a module with schemas for a file's types",
    'generate src/types.ts User --out src/schemas.ts',
  )
    .addOption(
      choice('--typebox <line>', 'the TypeBox line (default: the one that the project uses)', ['0.34', '1'], false),
    )
    .option('--out <file>', 'write the module to this file')
    .action(run(generate))
  command('lsp', 'start the language server, for any editor', 'lsp --stdio')
    .option('--stdio', 'talk over standard input and output (the default)')
    .addOption(new Option('--node-ipc').hideHelp())
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .action(serve)
  return program
}
