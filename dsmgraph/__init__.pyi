from .project.errors import InputError as InputError
