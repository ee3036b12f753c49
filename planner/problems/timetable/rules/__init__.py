"""The families of rules, one module a group. `docs/adding-a-rule.md` shows how to add one."""
