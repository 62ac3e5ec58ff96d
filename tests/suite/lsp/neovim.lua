-- Does what a user would, and writes what Neovim showed to seen.json, for neovim.rs to judge.

local PATIENCE = 60000
local seen = { siblings = {} }

local function await(what, look)
  local found
  assert(vim.wait(PATIENCE, function()
    found = look()
    return found and true or false
  end, 10), "gave up waiting for " .. what)
  return found
end

local function first_diagnostic() return vim.diagnostic.get(0)[1] end

vim.cmd.edit("main.vtgo")
local main = vim.api.nvim_get_current_buf()
local diagnostic = await("a diagnostic", first_diagnostic)
seen.diagnostic = { diagnostic.lnum, diagnostic.col, diagnostic.code }

vim.api.nvim_buf_set_text(main, 5, diagnostic.col, 5, diagnostic.end_col, { '"a"' })
await("the diagnostic to go", function() return not first_diagnostic() end)

seen.hint = await("a hint", function()
  local hints = vim.iter(vim.lsp.inlay_hint.get({ bufnr = main }))
  return hints:find(function(it) return it.inlay_hint.position.line == 4 end)
end).inlay_hint.label
seen.colour = await("a colour", function()
  return (vim.lsp.semantic_tokens.get_at_pos(main, 4, 6) or {})[1]
end).type

vim.api.nvim_win_set_cursor(0, { 5, 6 })
vim.lsp.buf.hover()
local float = await("a hover", function() return vim.b[main].lsp_floating_preview end)
seen.hover = table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(float), 0, -1, true), "\n")
vim.api.nvim_win_close(float, true)

vim.lsp.buf.definition()
await("a jump", function() return vim.api.nvim_get_current_buf() ~= main end)
seen.definition = { vim.fn.expand("%:t"), vim.fn.line(".") }

await("the library's client", function() return vim.lsp.get_clients({ bufnr = 0 })[1] end)
vim.lsp.buf.rename("double")
await("the new name", function() return vim.fn.getbufoneline(main, 5) == "CALL double" end)

vim.api.nvim_set_current_buf(main)
vim.lsp.buf.format({ timeout_ms = PATIENCE })
vim.cmd.wall()

for _, name in ipairs({ "a.vvm", "a.whl", "a.mangle" }) do
  vim.cmd.edit(name)
  await("a diagnostic in " .. name, first_diagnostic)
  table.insert(seen.siblings, vim.bo.filetype)
end

vim.fn.writefile({ vim.json.encode(seen) }, "seen.json")
vim.cmd("qall!")
