FROM python:3.11-slim AS build
WORKDIR /source
RUN python -m venv /opt/shearbook
COPY requirements.lock ./
RUN /opt/shearbook/bin/pip install --no-cache-dir --require-hashes -r requirements.lock
COPY pyproject.toml README.md ./
COPY core core
COPY store store
COPY service service
COPY worker worker
COPY migrations migrations
RUN /opt/shearbook/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home shearbook && install -d -o 10001 -m 700 /var/lib/shearbook
COPY --from=build /opt/shearbook /opt/shearbook
ENV PATH=/opt/shearbook/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/shearbook
EXPOSE 8000
CMD ["shearbook", "api", "--host", "0.0.0.0", "--port", "8000"]
