import type { CommandModule } from 'yargs';

/** Infers a handler's arguments from its builder. */
export function defineCommand<Arguments>(command: CommandModule<object, Arguments>): CommandModule {
  return command as unknown as CommandModule;
}
