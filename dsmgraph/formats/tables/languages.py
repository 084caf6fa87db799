"""The words of task lists in many languages, and in the exports of planning tools.

Case, accents, spaces and punctuation do not count. Within a meaning, the earlier word is the plainer one.
"""

from __future__ import annotations

HEADERS = {
    "id": "activity no, issue key, job id, job no, act id, item no, s no, sl no, sr no, row, row id, row number, "
    "nº, codice, kod, kode, kood, číslo, lp, identyfikator, oznaczenie, označení, №, № п/п, номер, код, шифр, ид, "
    "ідентифікатор, код работы, номер работы, sıra no, nomor, stt, mã, ký hiệu, tunnus, azonosító, "
    "編號, 識別碼, 番号, 作業番号, 記号, 번호, 코드, رقم, الرقم, رمز, الرمز, المعرف, کد, ردیف, מזהה, รหัส",
    "name": "nome, nome da tarefa, descrição, nome attività, descrizione, naam, taaknaam, omschrijving, nazwa, "
    "nazwa zadania, opis, název, název úkolu, popis, название, название задачи, наименование, наименование работы, "
    "имя, описание, назва, назва завдання, опис, ad, adı, görev adı, açıklama, nama, nama kegiatan, uraian, "
    "deskripsi, tên, tên công việc, mô tả, namn, aktivitetsnamn, navn, opgavenavn, beskrivning, beskrivelse, nimi, "
    "megnevezés, név, denumire, 名稱, 任務名稱, 名前, タスク名, 作業名, 作業内容, 이름, 작업 이름, 작업명, "
    "الاسم, اسم المهمة, اسم النشاط, الوصف, نام, desc",
    "activity": "activities, tasks, act, job, operation, work package, work item, user story, atividade, tarefa, "
    "attività, compito, activiteit, taak, zadanie, czynność, činnost, úkol, "
    "работа, задача, операция, робота, завдання, faaliyet, görev, "
    "aktivite, kegiatan, aktivitas, pekerjaan, tugas, công việc, hoạt động, aktivitet, uppgift, opgave, oppgave, "
    "tehtävä, tevékenység, activitate, δραστηριότητα, 任務, 活動, タスク, 作業, 작업, 활동, النشاط, نشاط, المهمة, "
    "فعالیت, פעילות, กิจกรรม",
    "duration": "duração, durata, duur, doorlooptijd, czas trwania, doba trvání, trvání, длительность, "
    "продолжительность, тривалість, süre, durasi, thời lượng, varaktighet, varighed, varighet, kesto, időtartam, "
    "διάρκεια, 期間, 所要日数, 所要時間, 기간, 소요 기간, المدة, مدة, مدت, משך, ระยะเวลา, tiempo, tempo, temps, zeit, "
    "tijd, czas, время, час, waktu, thời gian, tid, giorni, dagen, dni, дни, дней, днів, gün, hari, số ngày, dagar, "
    "dage, dager, 日数, 일수, الزمن",
    "predecessors": "predecessoras, predecessores, antecessoras, antecesoras, precedencias, precedencia, "
    "dependencias, depende de, predecessori, precedenze, voorafgaande taken, voorgangers, poprzedniki, poprzednicy, "
    "předchůdci, предшественники, предшествующие работы, попередники, öncüller, öncül, pendahulu, "
    "công việc trước, föregående aktiviteter, föregångare, foregående opgaver, foregående aktiviteter, edeltäjät, "
    "megelőzők, 前置任務, 先行タスク, 先行作業, 선행 작업, الأنشطة السابقة, النشاط السابق, المهام السابقة, پیش نیاز",
    "successors": "sucessoras, sucessores, successori, opvolgers, następniki, následníci, последователи, наступники, "
    "precedes, ardıllar, efterföljande aktiviteter, 後續任務, 後続タスク, 후속 작업, الأنشطة اللاحقة",
    "resources": "assigned to, nomes dos recursos, risorse, nomi risorse, resourcenamen, zasoby, nazwy zasobów, "
    "zdroje, názvy zdrojů, ресурсы, названия ресурсов, ресурси, kaynaklar, kaynak adları, sumber daya, tài nguyên, "
    "resurser, resursnamn, ressourcer, ressurser, 資源名稱, リソース, リソース名, 자원, 자원 이름, الموارد",
    "wbs": "eap, сдр, spp, 工作分解结构",
    "outline_level": "nível da estrutura de tópicos, livello struttura, overzichtsniveau, poziom konspektu, "
    "úroveň osnovy, уровень структуры, anahat düzeyi, dispositionsnivå, アウトライン レベル, 개요 수준",
}
"""Whole headers."""

OUTLINE_NUMBERS = (
    "outline number, gliederungsnummer, numéro hiérarchique, número de esquema, número da estrutura de tópicos, "
    "numero struttura, overzichtsnummer, numer konspektu, číslo osnovy, номер в структуре, 大纲数字, 大纲编号, "
    "アウトライン番号, 개요 번호"
)

SUMMARY_WORDS = (
    "summary, summary task, is summary, wbs summary, project, epic, phase, group, heading, header, section, "
    "sammelvorgang, récapitulative, tâche récapitulative, resumen, resumo, fase, "
    "riepilogo, суммарная задача, 摘要, サマリー"
)
"""What a summary row is called in a column of kinds, and what heads a column that says yes for one."""

MILESTONE_WORDS = (
    "milestone, is milestone, start milestone, finish milestone, meilenstein, jalon, hito, marco, mijlpaal, веха, "
    "里程碑, マイルストーン"
)
"""The same for a milestone."""

HAMMOCK_WORDS = "level of effort, loe, TT_LOE, hammock, wbs summary, TT_WBS"
"""The same for a row whose length follows from the activities that it is linked to."""

PLANNED_WORDS = (
    "plan, planned, baseline, p, soll, geplant, prévu, planifié, previsto, planificado, programado, planejado, "
    "gepland, план, rencana, kế hoạch, 计划, 計劃, 計画, 予定, 계획"
)
ACTUAL_WORDS = (
    "actual, actuals, act, a, ist, réel, réalisé, real, ejecutado, realizado, effettivo, werkelijk, факт, realisasi, "
    "aktual, thực tế, 实际, 實際, 実績, 실적, 실제"
)
"""What tells the two rows apart, where each activity has one for its plan and one for its record."""

NO_WORK_WORDS = (
    "cancelled, canceled, dropped, deleted, removed, obsolete, rejected, won't do, out of scope, descoped, storniert, "
    "entfällt, annulé, annulée, cancelado, cancelada, annullato, geannuleerd, anulowane, отменено, отменена, iptal, "
    "dibatalkan, 取消, 已取消, 中止, 취소, resource, risk, note, holiday"
)
"""What a column of states or kinds calls a row that may be no work to plan."""

TERMINAL_WORDS = (
    "start, begin, project start, finish, end, project finish, project end, anfang, ende, début, fin, inicio, início, "
    "fim, inizio, fine, einde, początek, koniec, začátek, konec, начало, конец, початок, кінець, başlangıç, bitiş, "
    "mulai, selesai, bắt đầu, kết thúc, slut, 开始, 结束, 開始, 終了, 시작, 종료"
)
"""What the first and the last node of a network are called."""

NOBODY_WORDS = (
    "none, nil, no, nothing, independent, keine, keiner, aucun, aucune, néant, ninguna, ninguno, nenhuma, nenhum, "
    "nessuno, nessuna, geen, brak, žádný, žádné, нет, немає, yok, bağımsız, tidak ada, không, không có, ingen, "
    "无, 無, なし, 없음, لا يوجد"
)
"""What stands for no link."""

EVERYBODY_WORDS = (
    "all, all above, all of the above, all previous, all others, all tasks, all activities, everything, alle, tous, "
    "toutes, todas, todos, todas las anteriores, todos los anteriores, tutti, tutte, wszystkie, všechny, все, всі, "
    "hepsi, tümü, semua, tất cả, alla, 全部, 所有, 以上全部, すべて, 全て, 전체"
)
"""What stands for links to all the other rows."""

MONTH_WORDS = (
    "januar janv janvier ene enero janeiro gen gennaio januari sty stycznia янв января ocak",
    "februar févr fév février febrero fevereiro febbraio februari lut lutego фев февраля şubat",
    "mär märz mrz mars marzo março mrt maart maret marca мар марта mart",
    "avr avril abr abril aprile kwi kwietnia апр апреля nisan",
    "mai mayo maio mag maggio mei maj maja мая май mayıs",
    "juni juin junio junho giu giugno cze czerwca июн июня haziran",
    "juli juil juillet julio julho lug luglio lip lipca июл июля temmuz",
    "août ago agosto augustus agustus agu sie sierpnia авг августа ağustos",
    "sept septembre septiembre set setembro settembre wrz września сен сентября eylül",
    "okt oktober octobre octubre out outubro ott ottobre paź października окт октября ekim",
    "novembre noviembre novembro lis listopada ноя ноября kasım",
    "dez dezember déc décembre dic diciembre dezembro dicembre des desember gru grudnia дек декабря aralık",
)
"""The months' names where they are not the English ones, from January on."""

# The first that fits a header has it: `Predecessor ID` holds no ids of its own, and `Crash time` no durations.
STEMS = {
    "predecessors": "predec* preced* pred preds prec prev previous prior prereq* depend* deps dep after follows "
    "requires needs blocked precursor* inwardissuelinkblocks* relation* logic links "
    "antec* anter* previa previas previo requisit* vorgäng* vorg abhäng* voraussetz* voorgang* "
    "voorafg* afhank* poprzed* předch* предш* предыд* завис* поперед* öncül* önceki "
    "bağıml* zależ* závis* залеж* dipend* beroend* afhæng* avheng* riippu* ketergantung* prasyarat* phụthuộc* "
    "依賴* 의존* pendahul* mendahul* sebelum* "
    "trước föregå* foregå* forgæng* forgjeng* edeltä* előz* megelőz* 前置* 紧前* 緊前* 先行* 前提* 依赖* 依存* 선행* "
    "سابق* يسبق* پیشنیاز* ก่อน*",
    "successors": "successor* sucesor* sucessor* successeur* succ next following followers blocks blocking "
    "nachfolg* "
    "neededby* posterior* suivant* siguiente* opvolg* następ* násled* последу* последов* наступн* ardıl* sonraki "
    "pengikut efterfölj* efterfølg* 紧后* 后续* 後續* 後続* 후속* 후행* لاحق*",
    "other": "cost* price* budget* crash* actual* remaining spent slack float* varian* deviation* std stdev sd "
    "percent* rework safety pct lag delay buffer* "
    "early earliest late latest due deadline kosten* preis* puffer* frühest* spätest* "
    "coût* marge* custo custos holgura* folga* precio* tempran* tardío* "
    "koszt* náklad* rezerv* стоим* затрат* резерв* ранн* "
    "поздн* вартість maliyet* biaya harga 成本* 费用* 費用* 时差* 最早* 最迟* 비용* تكلفة* "
    "ist real reales réel réelle effettiv* werkelijk* rzeczyw* факт* 实际* 実績* 실제*",
    "start": "start* begin* anfang* début inicio comienzo inizio rozpocz* zaháj* начал* початок başlang* mulai "
    "bắtđầu* 开始* 開始* 시작* بدء* بداية*",
    "finish": "finish* end ende endtermin enddatum fin término termina* fim fine einde einddatum zakończ* koniec "
    "dokonč* konec оконч* конец заверш* закінч* bitiş selesai "
    "kếtthúc* slut* 结束* 完成时间* 終了* 종료* انتهاء* نهاية*",
    "parent": "parent* übergeordnet* padre pai родител* 父* 親* 상위*",
    "outline_level": "level lvl depth indent* "
    "hierarch* ebene niveau nivel livello poziom úroveň уровень рівень seviye nivå "
    "级别* 层级* レベル* 수준*",
    "optimistic": "optimis* otimis* ottimis* optymis* opt best оптимист* оптиміст* iyimser* lạcquan* 乐观* 樂觀* "
    "楽観* 낙관* متفائل* تفاؤل*",
    "pessimistic": "pessimis* pesimis* pesymis* pess pes worst пессимист* песиміст* kötümser* biquan* 悲观* 悲觀* "
    "悲観* 비관* متشائم* تشاؤم*",
    "most_likely": "likely probable* provável* probabile wahrscheinlich* waarschijnlijk* realist* prawdopodob* "
    "pravděpodob* вероятн* ймовірн* імовірн* olası* muhtemel* mungkin sannolik* sandsynlig* sannsynlig* 最可能* "
    "最頻* 최빈* احتمال*",
    "duration": "durat* durac* durée* durasi* dur dauer* duur trwani* trván* длительн* продолжит* тривал* süre "
    "süresi varaktig* varighe* kesto időtartam* 工期* 持续* 历时* 期間* 所要* 기간* 소요* مدة* مدت*",
    "time": "time times effort work workdays length estimate* estimado estimada expected days weeks hours hrs "
    "months minutes t d du te zeit* aufwand* tage wochen stunden temps jours semaines tiempo* tempo días semanas horas "
    "prazo plazo giorni tijd dagen czas dni doba время времени срок дней дни час gün waktu lama hari thờigian* ngày "
    "tid dagar 时间* 時間* 天数* 日数* 工数* 시간* 일수* زمن* وقت*",
    "id": "id identif* code no nr num number key ref index label symbol letter node "
    "nodo código clave kod kode код номер "
    "编号* 代号* 番号* 번호*",
    "name": "name title summary descri* beschreib* bezeichn* nom nombre nome naam nazwa název назв* наимен* nama tên "
    "名称* 名稱* 内容* اسم*",
    "aside": "priorit* prioridad* risk* progress complet* done status weight* score* rank rating quantity qty amount "
    "count rate points workers worker people crew* team staff manpower resource* recurso* labor labour lead sigma "
    "critical* year age phone x y es ef ls lf tf ff est eft lst lft faz fez saz sez gp fp created updated phase "
    "date capacity stage group category zone type owner position order cluster "
    "parallel* concurrent* simultan* related conflict* duplicate* with",
}
"""Words within a header, which only suggest a meaning. One with a star may be a part of a longer word."""

LAG_WORDS = (
    "lag lags zeitabstand* mindestabstand* décalage* desfas* defasag* latência* запазд* лаг ラグ* 延隔* 时距* 滞后*"
)
"""Words within the header of a column of lags."""

GAP_WORDS = (
    "delay* wait* gap offset lead overlap* wartezeit* überlapp* retard* retraso* atraso* espera ritardo vertraging* "
    "opóźn* задерж* 遅延* 延迟* 지연*"
)
"""Those of a column that may hold lags or leads, and as well how late an activity is."""

MONEY_WORDS = (
    "cost* price* budget* usd eur gbp kosten* preis* coût* custo custos precio* koszt* стоим* руб "
    "成本* 费用* 費用* 비용*"
)

NOTE_WORDS = (
    "note notes remark* comment* bemerk* anmerk* notiz* remarque* nota notas observa* coment* uwagi poznám* "
    "примеч* коммент* catatan keterangan 备注* 備考* 비고*"
)

LEVEL_WORDS = (
    "main sub name phase stage task subtask activity subactivity category subcategory section epic feature work "
    "package deliverable level workstream vorgang teilvorgang aufgabe teilaufgabe unteraufgabe sous tâche lot fase "
    "etapa tarea subtarea tarefa subtarefa actividad subactividad atividade этап задача подзадача "
    "阶段* 任务* 子* 大項目* 中項目* 小項目* 工程* タスク* 作業* 단계* 구분* 업무* 분류* 작업*"
)
"""What heads the names of one level of an outline."""

UNIT_WORDS = "unit units uom einheit* unité* unidad* unità eenheid jednost* единиц* satuan 单位* 単位* 단위*"

RESULT_WORDS = (
    "total* sum subtotal duration length deadline critical expected average mean variance deviation probability "
    "result* shortest longest makespan gesamt* summe dauer* kritisch* durée critique duración crítica crítico duração "
    "durata totaal razem suma celkem итог* всего критическ* всього "
    "разом toplam jumlah tổng 合计* 总* 合計* 합계* مجموع*"
)
"""What a row of results under a table is labelled with."""

TOTALS = (
    "total totals totale totaal totalt gesamt insgesamt summe suma summa razem łącznie celkem итого всего разом всього "
    "toplam jumlah tổng 合计 总计 合計 總計 합계 총계 المجموع"
)
"""Those of them that are never an activity's whole name."""

LINK_ENDS = {
    "source": "src, start node, from node, tail, i, parent, upstream, provider, sender, pred task id, origem, da, van, "
    "od, от, из, откуда, від, dari, từ, från, fra, 起点, 始点",
    "target": "destination, dest, dst, end node, to node, head, j, child, downstream, receiver, dependent, "
    "a, para, naar, do, до, куда, ke, đến, till, til, 终点, 終点",
}
