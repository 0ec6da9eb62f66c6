# One image for the API, the workers and the migration.
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY requirements/build.txt requirements/
RUN pip install --no-cache-dir -r requirements/build.txt
COPY . .
RUN pip wheel --no-deps --no-build-isolation --wheel-dir /wheels .

FROM python:3.11-slim-bookworm
COPY requirements/runtime.txt /tmp/
RUN pip install --no-cache-dir -r /tmp/runtime.txt
COPY --from=build /wheels /tmp/wheels
RUN pip install --no-cache-dir --no-deps /tmp/wheels/*.whl && useradd --create-home --uid 10001 sectora
USER sectora
WORKDIR /home/sectora
ENV PYTHONUNBUFFERED=1
EXPOSE 8000
CMD ["sectora", "serve", "--host", "0.0.0.0", "--no-browser"]
