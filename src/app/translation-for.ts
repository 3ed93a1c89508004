import type { Translation } from '../feature/translation.ts';
import { readXliff, writeXliff } from '../feature/xliff.ts';
import type { Branch } from '../repository/branch.ts';
import type { Services } from '../services/services.ts';

/** The services as features see them, bound to a branch's project. */
export function translationFor({ projectId: project }: Branch, services: Services): Translation {
  return {
    translator: (service) => services.translator({ service, project }),
    currency: async (service) => (await services.descriptors.read(service)).configuration.price?.currency,
    remember: async (sentences, by) => void (await services.memory.approve(project, sentences, by)),
    readXliff,
    writeXliff,
  };
}
