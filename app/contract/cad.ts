export const cadCalls = {};
