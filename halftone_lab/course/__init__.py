"""The life of a course, from the instructor's release to the grades.

editions/          making an edition from the solved lessons, and giving a student a copy
scoring/           running and scoring one notebook; handing in and grading both use it
submission/        a student's zip and report
grading/           grading a whole class
rebuild.py         the maintainers' command that regenerates notebooks/ from solutions/
halftone_colab.py  setting up in Colab; students' notebooks look for it at this path, so it cannot move
"""
