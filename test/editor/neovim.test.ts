import { spawnSync } from 'node:child_process'
import { cpSync, readFileSync, symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { CLI, SAMPLE } from '../support/cli'
import { newFolder, REPOSITORY, writeFiles } from '../support/project'

const SCRIPT = `
local function count() return #vim.diagnostic.get(0) end
assert(vim.wait(60000, function() return count() == 2 end), 'no diagnostics')
local codes = vim.tbl_map(function(diagnostic) return diagnostic.code or diagnostic.user_data.lsp.code end, vim.diagnostic.get(0))
vim.api.nvim_win_set_cursor(0, { 10, 3 })
local params = vim.lsp.util.make_range_params()
params.context = { diagnostics = {} }
local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/codeAction', params, 60000))
vim.lsp.util.apply_workspace_edit(answer.result[1].edit, 'utf-16')
assert(vim.wait(60000, function() return count() == 1 end), 'the finding stays')
io.stdout:write(vim.json.encode({ codes = codes, line = vim.fn.getline(10) }))`

test("Neovim, set up as the manual says, shows the sample's findings and applies a fix", () => {
  const [folder, home] = [newFolder('bookshop'), newFolder('home')]
  cpSync(SAMPLE, folder, { recursive: true })
  symlinkSync(CLI, `${home}/typebox-contracts`)
  writeFiles(home, {
    'init.lua': /```lua\n([^]*?)```/.exec(readFileSync(`${REPOSITORY}/docs/editors.md`, 'utf8'))[1],
    'script.lua': SCRIPT,
  })
  const args = [
    '--headless',
    '-n',
    '-i',
    'NONE',
    '-u',
    `${home}/init.lua`,
    'src/schemas.ts',
    '-c',
    `luafile ${home}/script.lua`,
    '-c',
    'qa!',
  ]
  const { stdout, stderr, error } = spawnSync('nvim', args, {
    cwd: folder,
    encoding: 'utf8',
    timeout: 200_000,
    env: { HOME: home, PATH: `${home}:${process.env.PATH}` },
  })
  expect(stdout, error?.message ?? stderr).toMatch(/^\{/)
  expect(JSON.parse(stdout)).toEqual({ codes: ['type-drift', 'invalid-default'], line: '  price: Type.String(),' })
})
