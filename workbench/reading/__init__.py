"""From a user's file to a table: text, workbooks, layout and numbers."""
