export const DEFAULT_ADDRESS = { host: '127.0.0.1', port: 4400 };
export const DEFAULT_URL = `http://${DEFAULT_ADDRESS.host}:${DEFAULT_ADDRESS.port}`;
