# SPDX-License-Identifier: GPL-2.0-only
"""Settings of Sphinx. utils/manual builds the manual."""

project = "netmimo"
html_title = "The netmimo manual"
html_show_copyright = False
html_theme_options = {"page_width": "1280px", "body_max_width": "none"}
highlight_language = "cpp"
smartquotes = False
