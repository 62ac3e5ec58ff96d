-- Vertigo, Vortex, Rotawheel and Mangle for Neovim 0.11 or later, with `vertigo` on PATH.
-- Save this as plugin/vertigo.lua in Neovim's configuration folder.

local comments = { vertigo = "; %s", vortex = "; %s", rotawheel = "; %s", mangle = "# %s" }
local group = vim.api.nvim_create_augroup("vertigo", {})

local function script_type(_, buffer)
  local line = (vim.api.nvim_buf_get_lines(buffer, 0, 1, false)[1] or "") .. " "
  return line:match("^#!.*%f[^%s/!]vertigo%s") and "vertigo" or nil
end

vim.filetype.add({
  extension = { vtgo = "vertigo", vvm = "vortex", whl = "rotawheel", mangle = "mangle" },
  -- The usual ".*" would replace another plugin's rule.
  pattern = { [".+"] = { script_type, { priority = -math.huge } } },
})

-- From 0.12, the zip plugin takes any .whl for Python's, and gives no file type to one that is not.
vim.api.nvim_create_autocmd("BufWinEnter", {
  group = group,
  pattern = "*.whl",
  command = "if empty(&filetype) | set filetype=rotawheel | endif",
})

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = vim.tbl_keys(comments),
  callback = function(event) vim.bo[event.buf].commentstring = comments[event.match] end,
})

vim.lsp.config("vertigo", {
  cmd = { "vertigo", "lsp", "--stdio" },
  filetypes = vim.tbl_keys(comments),
  root_markers = { ".git" },
  -- init_options = { dialect = "upstream", libraryDirs = { "shared" } },
  on_attach = function(_, buffer) vim.lsp.inlay_hint.enable(true, { bufnr = buffer }) end,
})
vim.lsp.enable("vertigo")
