"""The calculation report: one HTML file for a recalculated workbook, which `page.render` makes.

Nothing is imported here, so that `calc --brief` can share the report's rules without loading jinja.
"""
