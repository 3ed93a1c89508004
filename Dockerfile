# docs/reference/docker.md explains how to use this image, and what has been checked.
ARG NODE_IMAGE=node:26-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /app
COPY package.json package-lock.json ./
# No dependency needs its install script, and the project's own would build before the source is here.
RUN npm ci --ignore-scripts
COPY bundle.js tsconfig.json dragoman.schema.json ./
COPY src src
COPY features features
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM ${NODE_IMAGE}
WORKDIR /app
COPY LICENSE package.json dragoman.schema.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN ln -s /app/dist/src/cli/main.js /usr/local/bin/dragoman && install -d -m 700 -o node -g node /data
ENV NODE_ENV=production DRAGOMAN_HOST=0.0.0.0 DRAGOMAN_PORT=4400 DRAGOMAN_DATA=/data
USER node
VOLUME /data
EXPOSE 4400
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.DRAGOMAN_PORT + '/health').then((reply) => process.exit(reply.ok ? 0 : 1), () => process.exit(1))"]
# With no shell in between, the server itself gets SIGTERM, and finishes its requests before it exits.
ENTRYPOINT ["dragoman"]
CMD ["serve"]
