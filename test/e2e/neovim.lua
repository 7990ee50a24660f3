-- Drives the server from Neovim's own client, and prints what it saw as JSON.
local seen = {}

local ok, fault = pcall(function()
  vim.o.hidden = true
  local id = vim.lsp.start_client({ cmd = { vim.env.NODE, vim.env.CLI, "lsp", "--stdio" }, root_dir = vim.fn.getcwd() })
  vim.lsp.buf_attach_client(0, id)

  local function wait_for(what, condition)
    assert(vim.wait(60000, condition), "Timed out waiting for " .. what)
  end
  local function ask(method, more)
    local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
    return vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000)[id].result
  end
  local function write_line(text, column)
    vim.api.nvim_buf_set_lines(0, 0, 1, true, { text })
    vim.api.nvim_win_set_cursor(0, { 1, column })
  end

  wait_for("the typo's error", function() return #vim.diagnostic.get(0) > 0 end)
  seen.diagnostic = vim.diagnostic.get(0)[1].message

  write_line('hasAccess("ui:billing:r")', 23)
  local item = ask("completion").items[1]
  vim.lsp.util.apply_text_edits({ item.textEdit }, vim.api.nvim_get_current_buf(), "utf-16")
  seen.completed = vim.api.nvim_get_current_line()
  wait_for("the error to go", function() return #vim.diagnostic.get(0) == 0 end)

  vim.api.nvim_win_set_cursor(0, { 1, 14 })
  seen.hover = ask("hover").contents.value
  seen.definition = vim.uri_to_fname(ask("definition")[1].uri)

  -- This client watches no files, so the server has to notice.
  local catalog = vim.fn.readfile("catalog.json")
  vim.fn.writefile({ '["ui:other"]' }, "catalog.json")
  wait_for("the changed catalog", function() return #vim.diagnostic.get(0) > 0 end)
  vim.fn.writefile(catalog, "catalog.json")

  vim.lsp.util.apply_workspace_edit(ask("rename", { newName = "ui:billing:repay" }), "utf-16")
  vim.cmd("silent wall")
end)

io.stdout:write(vim.fn.json_encode(ok and seen or { fault = fault }))
vim.cmd("qa!")
