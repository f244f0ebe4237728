"""Marking a student's notebook for the course, one question at a time. It needs otter-grader."""
