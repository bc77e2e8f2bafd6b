export { createChat } from './chat.js';
export { chatClientEvents } from './client-events.js';
export { pruneUnusedConversations } from './conversations.js';
export { chatRoutes } from './routes.js';
export { MAX_QUESTION_CHARACTERS } from './schemas.js';
export { chatEvents } from './server-events.js';
