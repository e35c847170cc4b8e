"""The report as a Word file, in our own layout or in the lab's template.

python-docx is slow to load. So `elements`, `markers` and `template`, which every report needs, do not use it.
"""
