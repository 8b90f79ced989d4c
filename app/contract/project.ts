export const projectCalls = {};
