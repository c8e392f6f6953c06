import { poolMember } from "./pool_member.ts";
import { serve } from "./team.ts";

serve(poolMember);
